"""Running a job, a table of sections or a table of loads."""
