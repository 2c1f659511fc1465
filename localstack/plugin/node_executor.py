"""Has LocalStack run each Lambda environment as a Node process, where it would otherwise start a container."""

import json
import os
import socket
import subprocess
import tempfile
from pathlib import Path

from localstack import config
from localstack.services.lambda_.invocation.lambda_models import FunctionVersion, InvocationResult
from localstack.services.lambda_.invocation.plugins import RuntimeExecutorPlugin
from localstack.services.lambda_.invocation.runtime_executor import RuntimeExecutor

LOOPBACK = "127.0.0.1"
RUNTIME = Path(__file__).with_name("runtime.mjs")


class NodeProcess:
    """A running runtime.mjs. Invocations and replies cross a socket as lines of JSON; its output is the log."""

    def __init__(self, code: Path, environment: dict[str, str]) -> None:
        self.log = tempfile.TemporaryFile("a+b")  # noqa: SIM115 (it lives as long as the process)
        self.log_position = 0
        self.socket, theirs = socket.socketpair()
        with theirs:
            self.process = subprocess.Popen(
                [os.environ["GISTAR_NODE"], RUNTIME, str(theirs.fileno())],
                cwd=code,
                env=environment,
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=self.log,
                stderr=self.log,
            )

    def call(self, invocation: dict[str, str], seconds: int) -> bytes | None:
        """The reply, or None if the process died. Raises TimeoutError."""
        self.socket.settimeout(seconds)
        try:
            self.socket.sendall(json.dumps(invocation).encode() + b"\n")
            with self.socket.makefile("rb") as replies:
                line = replies.readline()
        except ConnectionError:
            return None
        return line if line.endswith(b"\n") else None

    def new_output(self) -> str:
        descriptor = self.log.fileno()
        output = os.pread(descriptor, os.fstat(descriptor).st_size - self.log_position, self.log_position)
        self.log_position += len(output)
        return output.decode(errors="replace")

    def is_alive(self) -> bool:
        return self.process.poll() is None

    def kill(self) -> None:
        self.process.kill()
        self.socket.close()
        self.process.wait()


class NodeExecutor(RuntimeExecutor):
    environment: dict[str, str]
    node: NodeProcess | None = None

    @classmethod
    def prepare_version(cls, function_version: FunctionVersion) -> None:
        function_version.config.code.prepare_for_execution()

    @classmethod
    def cleanup_version(cls, function_version: FunctionVersion) -> None:
        """LocalStack removes the unzipped code itself."""

    def start(self, env_vars: dict[str, str]) -> None:
        """Nothing is inherited from LocalStack's own environment, so a function sees only its bundle."""
        self.environment = {
            "AWS_ENDPOINT_URL_S3": self.get_runtime_endpoint(),
            "AWS_EC2_METADATA_DISABLED": "true",
            "HOME": tempfile.gettempdir(),
            "TMPDIR": tempfile.gettempdir(),
            **{name: str(value) for name, value in env_vars.items()},
            "LAMBDA_TASK_ROOT": str(self.function_version.config.code.get_unzipped_code_location()),
        }

    def stop(self) -> None:
        if self.node:
            self.node.kill()

    def invoke(self, payload: dict[str, str]) -> InvocationResult:
        if not (self.node and self.node.is_alive()):
            self.node = NodeProcess(Path(self.environment["LAMBDA_TASK_ROOT"]), self.environment)
        seconds = self.function_version.config.timeout
        try:
            line = self.node.call(payload, seconds)
            reply = json.loads(line) if line else self.end("Runtime.ExitError", "Runtime exited without a reply")
        except TimeoutError:
            reply = self.end("Sandbox.Timedout", f"Task timed out after {seconds}.00 seconds")
        return InvocationResult(
            request_id=payload["invoke-id"],
            payload=json.dumps(reply.get("error", reply.get("result"))).encode(),
            is_error="error" in reply,
            logs=self.get_logs(),
        )

    def end(self, error_type: str, message: str) -> dict[str, object]:
        """Ends the process and gives the error as Lambda would. The next invocation starts a new process."""
        self.stop()
        return {"error": {"errorType": error_type, "errorMessage": message}}

    def get_logs(self) -> str:
        return self.node.new_output() if self.node else ""

    def get_address(self) -> str:
        return LOOPBACK

    def get_endpoint_from_executor(self) -> str:
        return LOOPBACK

    def get_runtime_endpoint(self) -> str:
        return f"http://{LOOPBACK}:{config.GATEWAY_LISTEN[0].port}"


class NodeExecutorPlugin(RuntimeExecutorPlugin):
    name = "node"

    def load(self) -> type[RuntimeExecutor]:
        return NodeExecutor
