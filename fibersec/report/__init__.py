"""What a run and a study show: the HTML report, pictures, and the folder of results."""
