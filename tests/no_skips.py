"""With FIBERSEC_NO_SKIPS set, as `.ci/run` sets it, a skipped test fails. Only absent public data excuses one."""

import os

import pytest

NO_DATA = "needs the public data: set FIBERSEC_DATA to its folder"


def failed_if_skipped(report):
    if os.environ.get("FIBERSEC_NO_SKIPS") and report.skipped and NO_DATA not in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"No test may be skipped here: {report.longrepr}"
        vars(report).pop("wasxfail", None)
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return failed_if_skipped((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return failed_if_skipped((yield))
