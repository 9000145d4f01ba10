"""The dashboard: all that needs Streamlit or the server."""
