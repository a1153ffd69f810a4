"""Puts an engine into the wheel when packaging/make-wheels names one. Any other build is pure Python."""

import os
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class EngineHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if folder := os.environ.get("POINTMASS_WHEEL_ENGINE"):
            build_data["force_include"][folder] = "pointmass/engine"
            build_data["pure_python"] = False
            build_data["tag"] = f"py3-none-{os.environ['POINTMASS_WHEEL_PLATFORM']}"
