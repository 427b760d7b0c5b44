"""A language model behind an OpenAI-compatible endpoint. It proposes a name to look for, and attests nothing."""

import re
from dataclasses import dataclass
from typing import Any

from ..errors import OrgtransError
from .base import Hit, Query, Stage
from .failures import LastingFailure, SourceFailure
from .http import Request, Response
from .network import Network
from .remote import RemoteSource
from .wording import is_in_language, tidy

MAX_WORDS = 25

_TASKS = {
    "en": "The user gives the Chinese name of an organization. Reply with its official English name",
    "ko": "The user gives a Chinese name. Reply with its usual Korean name, in Hangul",
    "zh": "The user gives an English noun phrase. Reply with its usual translation in simplified Chinese",
}
_THINKING = re.compile(r"<think>.*?(?:</think>|$)", re.DOTALL)
_REFUSAL = re.compile(r"(unknown\W*$|sorry\b|i['’ ](m|am|do|can)|as an ai\b)", re.IGNORECASE)


@dataclass(kw_only=True)
class Llm(RemoteSource):
    model: str | None = None

    name = "llm"
    stage = Stage.SUGGESTION
    url_example = "http://localhost:11434/v1"
    default_timeout = 60.0

    @classmethod
    def variable(cls, setting: str) -> str:
        return f"ORGTRANS_{super().variable(setting)}"

    def connect(self, network: Network, pair: str) -> None:
        super().connect(network, pair)
        self.model = self.model or self.environment("model")
        if not self.model:
            raise OrgtransError(f"The source llm needs the name of a model. Set {self.variable('model')}.")

    def search(self, query: Query) -> list[Hit]:
        if query.page:
            return []
        task = f"{_TASKS[self.target_language]}, and nothing else. If you can't, reply UNKNOWN."
        messages = [{"role": "system", "content": task}, {"role": "user", "content": tidy(query.name)}]
        request = Request(f"{self.address}/chat/completions", body={"model": self.model, "messages": messages})
        return self.fetch(request, self._proposals)

    def headers(self, key: str) -> dict[str, str]:
        return {"Authorization": f"Bearer {key}"} if key else {}

    def check(self, response: Response) -> None:
        if response.find("error", "code") == "insufficient_quota":
            raise self.out_of_credit()
        if response.status == 404:
            advice = f"Check {self.variable('model')}, and {self.variable('url')}, which usually ends with /v1."
            raise LastingFailure("there is no such model or endpoint (HTTP 404)", advice)
        super().check(response)

    def _proposals(self, data: Any) -> list[Hit]:
        choice = data["choices"][0]
        if choice.get("finish_reason") == "length":
            raise SourceFailure("the model's reply was cut off")
        lines = _THINKING.sub("", choice["message"]["content"] or "").strip().splitlines()
        proposal = tidy(lines[0]).strip('"“”*` ') if lines else ""
        is_name = len(proposal.split()) <= MAX_WORDS and not proposal.endswith(":") and not _REFUSAL.match(proposal)
        return [Hit("", translation=proposal)] if is_name and is_in_language(proposal, self.target_language) else []
