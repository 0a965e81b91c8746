"""The roads that stored dates ran on, kept for as long as the application runs."""

from typing import Annotated

from fastapi import Depends, Request

from konsai_services.runtime.networks import Networks


async def _kept_networks(request: Request) -> Networks:
    state = request.app.state
    if not hasattr(state, "networks"):
        state.networks = Networks()
    networks: Networks = state.networks
    return networks


KeptNetworks = Annotated[Networks, Depends(_kept_networks)]
