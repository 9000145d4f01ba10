"""Plotly figures and playback. Nothing here needs Streamlit."""
