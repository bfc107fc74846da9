"""The site's HTTP routes."""

from fastapi import APIRouter

router = APIRouter()
