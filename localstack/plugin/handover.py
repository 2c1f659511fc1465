"""Has an updated function take every event that comes after LocalStack reports the update as done.

LocalStack stops the old version's poller later, in the background. An event that this poller takes meanwhile runs
the old code, or is dropped and comes again only after the function's timeout and a minute.
"""

from collections.abc import Callable

from localstack.aws.api.lambda_ import State
from localstack.services.lambda_.invocation.lambda_models import FunctionVersion, VersionState
from localstack.services.lambda_.invocation.lambda_service import LambdaService
from localstack.utils.patch import patch


def stop_old_pollers_first() -> None:
    @patch(LambdaService.update_version_state)
    def update_version_state(
        update: Callable[..., None], service: LambdaService, function_version: FunctionVersion, new_state: VersionState
    ) -> None:
        old = service.event_managers.get(function_version.qualified_arn)
        if old and new_state.state == State.Active:
            old.stop_for_update()
        update(service, function_version, new_state)
