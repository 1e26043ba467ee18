
// Turns the SLIDES of a saved run. It follows stage.js in one module.
const KEYS = { ArrowRight: 1, PageDown: 1, " ": 1, ArrowLeft: -1, PageUp: -1, End: Infinity, Home: -Infinity };
const slider = document.querySelector(".timeline input");

function turnTo(wanted) {
  const last = SLIDES.length - 1;
  const number = (slider.value = Math.max(0, Math.min(last, wanted)));
  slider.style.setProperty("--at", number / (last || 1));
  document.querySelector(".position").textContent = `step ${number} of ${last}`;
  showFrame({ data: [{ run: "", number, parts: SLIDES[number] }], parentElement: document.body });
}

slider.oninput = () => turnTo(slider.valueAsNumber);
document.querySelector("[value=back]").onclick = () => turnTo(slider.valueAsNumber - 1);
document.querySelector("[value=forward]").onclick = () => turnTo(slider.valueAsNumber + 1);
onkeydown = (event) => {
  const pressesAButton = event.key === " " && event.target.matches("button, summary");
  if (!(event.key in KEYS) || pressesAButton || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  turnTo(slider.valueAsNumber + KEYS[event.key]);
};
turnTo(0);
