"""What `mmal simulate` needs: the plans to simulate, its progress, and its result as text, file and page."""
