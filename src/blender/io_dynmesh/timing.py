"""From the scene's frames to a clip's."""
from __future__ import annotations

import math
from typing import Any

from .library import dynmesh

# Times and Blender's subframes are floats. This near to a whole frame, in frames, nothing is blended.
ROUNDING = 1e-3


def scene_rate(scene: Any) -> float:
    return float(scene.render.fps / scene.render.fps_base)


def seconds_of(clip: dynmesh.Clip) -> float:
    """From the first frame to the last."""
    return clip.info(-1).time - clip.info(0).time


def frame_in_clip(clip: dynmesh.Clip, settings: Any, scene: Any) -> float:
    """The frame to show, with a fraction if it is a blend. Outside the clip, its nearest end is held."""
    frame: float = (scene.frame_current_final - settings.start) * settings.speed
    if settings.real_time:
        seconds = frame / scene_rate(scene)
        if settings.loop:
            slack = ROUNDING / clip.fps
            seconds = (seconds + slack) % (seconds_of(clip) + 1 / clip.fps) - slack
        frame = clip.frame_at(clip.info(0).time + seconds)
    elif settings.loop:
        frame %= len(clip)
    frame = min(max(frame, 0), len(clip) - 1)
    earlier, nearest = math.floor(frame), round(frame)
    # Where faces differ, the nearest frame keeps a shutter that opens around one frame on that frame's faces.
    if abs(frame - nearest) < ROUNDING or not settings.interpolate:
        return nearest
    return frame if clip.info(earlier).run == clip.info(earlier + 1).run else nearest
