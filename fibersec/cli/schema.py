"""`fibersec schema`."""

import json


def schema() -> None:
    """Print the JSON Schema of a job file, for editors and forms."""
    from fibersec.jobs.spec.job import job_schema

    print(json.dumps(job_schema(), indent=1))
