"""The Streamlit parts that pages arrange."""
