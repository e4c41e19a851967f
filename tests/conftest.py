"""Keeps every test, and every process that one starts, away from the user's own servers, settings and accounts."""

import os

import pytest


@pytest.fixture(scope="session", autouse=True)
def own_settings(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("PREFECT_", "PLOTPLAN_", "DASK_", "AWS_", "FSSPEC_")):
                patch.delenv(name)
        for name, value in {
            "PLOTPLAN_HOME": home / "plotplan",
            "PREFECT_HOME": home / "prefect",
            "DO_NOT_TRACK": "1",
            "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
            "DASK_TEMPORARY_DIRECTORY": home,
            "AWS_ACCESS_KEY_ID": "testing",
            "AWS_SECRET_ACCESS_KEY": "testing",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_CONFIG_FILE": home / "no-aws-config",
            "AWS_SHARED_CREDENTIALS_FILE": home / "no-aws-credentials",
            "AWS_EC2_METADATA_DISABLED": "true",
        }.items():
            patch.setenv(name, str(value))
        yield
