"""Graphs and charts as data. No Streamlit."""
