"""Faces and particles that come and go, both ways."""
import bpy
import numpy as np
from addon_support import AddonTest, evaluated, polygons, read, world_positions
from io_dynmesh import dynmesh


class ChangingFaces(AddonTest):
    def test_objects_that_grow_from_nothing_come_back_after_reopening(self):
        self.scene.frame_end = 8
        bpy.ops.mesh.primitive_cube_add(location=(3, 0, 0))
        bpy.ops.mesh.primitive_grid_add(x_subdivisions=4, y_subdivisions=4)
        build = bpy.context.object.modifiers.new("Build", "BUILD")
        build.frame_start, build.frame_duration = 2, 4
        bpy.context.object.modifiers.new("Wave", "WAVE")

        def seen():
            frames = {}
            for frame in 5, 1, 8, 3, 7, 2:
                self.scene.frame_set(frame)
                frames[frame] = [(polygons(item), world_positions(item))
                                 for item in (bpy.data.objects["Cube"], bpy.data.objects["Grid"])]
            return frames

        before = seen()
        self.assertEqual([len(before[frame][1][0]) for frame in (1, 3, 8)], [0, 4, 16])
        bpy.ops.export_scene.dmc(filepath="a.dmc", use_selection=False, max_error=0.001)
        self.new_scene()
        self.load("a.dmc")
        self.save_scene("a.blend")
        bpy.ops.wm.open_mainfile(filepath="a.blend")
        for frame, objects in seen().items():
            for found, expected in zip(objects, before[frame]):
                self.assertEqual(found[0], expected[0])
                self.assert_near(found[1], expected[1], 0.00101)

    def test_particles_are_born_and_die(self):
        self.scene.frame_end = 12
        bpy.ops.mesh.primitive_plane_add()
        emitter = bpy.context.object
        emitter.show_instancer_for_viewport = False
        settings = emitter.modifiers.new("Sparks", "PARTICLE_SYSTEM").particle_system.settings
        settings.count, settings.frame_start, settings.frame_end, settings.lifetime = 50, 2, 9, 5
        bpy.ops.export_scene.dmc(filepath="a.dmc", target="LOSSLESS")
        clip, counts = dynmesh.open("a.dmc"), []
        for frame in range(12):
            self.scene.frame_set(frame + 1)
            particles = evaluated(emitter).particle_systems[0].particles
            living = [index for index, particle in enumerate(particles) if particle.alive_state == "ALIVE"]
            self.assertEqual(list(clip.attributes(frame).get("id", [])), living)
            self.assert_near(clip[frame], read(particles, "location", np.float32, 3)[living][:, [0, 2, 1]]
                             * (1, 1, -1))
            counts.append(len(living))
        self.assertTrue(counts[0] == 0 < counts[-1] < max(counts), counts)
