"""Plain sentences about results. No markup and no Streamlit."""
