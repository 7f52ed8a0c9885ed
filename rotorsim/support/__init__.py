"""Helpers with no physics in them: errors, caches, progress, safe writes."""
