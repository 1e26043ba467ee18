// Loads the table editor of assets/grid. This script travels with every run, so it is kept short.
export default async function ({ data: [data], parentElement, setStateValue }) {
  const load = (folder) => import(new URL(`${folder}/editor.js`, document.baseURI));
  const [cached, spare] = data.folders;
  const editor = await load(cached).catch(() => load(spare));
  return editor.show({ data, parentElement, setStateValue });
}
