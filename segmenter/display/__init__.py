"""What people look at: plots, HTML reports and the Praat plug-in."""
