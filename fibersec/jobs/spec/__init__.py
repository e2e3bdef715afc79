"""The one description of a job, for a file, a row of a table, a case of a study and a form."""
