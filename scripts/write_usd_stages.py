#!/usr/bin/env python3
"""Writes seeded USD stages, and the triangles that Pixar's own library finds in them (`pip install usd-core`)."""

import json
from collections.abc import Iterator
from pathlib import Path
from random import Random

from pxr import Gf, Sdf, Usd, UsdGeom, UsdShade, UsdSkel, Vt

from write_usd_samples import add_material

FOLDER = Path(__file__).resolve().parent.parent / "tests" / "models" / "pixar"
STAGES = 8
START, END = 10, 70
TIMES = (10, 27, 61)
FACES = ((0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2))

Triple = tuple[float, float, float]


class Builder:
    def __init__(self, seed: int) -> None:
        self.random, self.is_text = Random(seed), seed == 0
        self.stage = Usd.Stage.CreateInMemory()
        UsdGeom.SetStageUpAxis(self.stage, UsdGeom.Tokens.y)
        self.stage.SetStartTimeCode(START)
        self.stage.SetEndTimeCode(END)
        self.stage.SetTimeCodesPerSecond(60)
        self.materials = [add_material(self.stage, f"/Looks/M{k}", self.triple(0, 1)) for k in range(4)]

    def triple(self, low: float, high: float) -> Triple:
        x, y, z = (round(self.random.uniform(low, high), 2) for _ in range(3))
        return x, y, z

    def turn(self) -> Gf.Quatf:
        return Gf.Quatf(Gf.Rotation(Gf.Vec3d(self.triple(0.1, 1)), self.random.uniform(-80, 80)).GetQuat())

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def times(self, share: float) -> list[Usd.TimeCode]:
        return [Usd.TimeCode(t) for t in (0, 33, 80)] if self.chance(share) else [Usd.TimeCode.Default()]

    def move(self, prim: Usd.Prim) -> None:
        ops = UsdGeom.Xformable(prim)
        offset, pivot = ops.AddTranslateOp(), ops.AddTranslateOp(opSuffix="pivot")
        turn = self.random.choice([ops.AddRotateZXYOp, ops.AddRotateXYZOp, ops.AddRotateYZXOp])()
        if self.chance(0.3):
            ops.AddOrientOp().Set(self.turn())
            ops.AddTransformOp().Set(Gf.Matrix4d(1).SetTranslate(Gf.Vec3d(self.triple(-1, 1))))
        scale = ops.AddScaleOp()
        ops.AddTranslateOp(opSuffix="pivot", isInverseOp=True)
        pivot.Set(self.triple(-1, 1))
        x, y, z = self.triple(0.6, 1.5)
        scale.Set((-x if self.chance(0.2) else x, y, z))
        for time in self.times(0.25):
            offset.Set(self.triple(-6, 6), time)
            turn.Set(self.triple(-400, 400), time)

    def dress(self, prim: Usd.Prim) -> None:
        strength = "strongerThanDescendants" if self.chance(0.25) else "weakerThanDescendants"
        if self.chance(0.3):
            purpose = self.random.choice(["", "", "preview"])
            UsdShade.MaterialBindingAPI.Apply(prim).Bind(self.random.choice(self.materials), strength, purpose)
        if self.chance(0.4):
            UsdGeom.PrimvarsAPI(prim).CreatePrimvar("displayColor", Sdf.ValueTypeNames.Color3fArray, "constant").Set(
                [self.triple(0, 1)]
            )

    def mesh(self, path: str, may_sway: bool = True) -> UsdGeom.Mesh:
        mesh = UsdGeom.Mesh.Define(self.stage, path)
        mesh.CreateSubdivisionSchemeAttr("none")
        mesh.CreateFaceVertexCountsAttr([3] * 4)
        mesh.CreateFaceVertexIndicesAttr([point for face in FACES for point in face])
        for time in self.times(0.2 if may_sway else 0):
            corners = ((0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1))
            mesh.CreatePointsAttr().Set([Gf.Vec3f(at) + Gf.Vec3f(self.triple(-0.1, 0.1)) for at in corners], time)
        if self.chance(0.3):
            subset = UsdShade.MaterialBindingAPI.Apply(mesh.GetPrim()).CreateMaterialBindSubset("Part", [1, 3])
            UsdShade.MaterialBindingAPI.Apply(subset.GetPrim()).Bind(self.random.choice(self.materials))
        return mesh

    def instancer(self, path: str) -> UsdGeom.PointInstancer:
        instancer = UsdGeom.PointInstancer.Define(self.stage, path)
        prototypes = [self.mesh(f"{path}/Patterns/P{k}").GetPrim() for k in range(2)]
        for prototype in prototypes:
            self.move(prototype)
            self.dress(prototype)
            instancer.CreatePrototypesRel().AddTarget(prototype.GetPath())
        instancer.CreateProtoIndicesAttr([0, 1, 1, 0, 1])
        instancer.CreateScalesAttr([self.triple(0.5, 1.5) for _ in range(5)])
        for time in self.times(0.5):
            instancer.CreatePositionsAttr().Set([self.triple(-5, 5) for _ in range(5)], time)
            instancer.CreateOrientationsfAttr().Set([self.turn() for _ in range(5)], time)
        instancer.InvisId(1, Usd.TimeCode.Default())
        # The reading crate cannot parse this as text.
        if not self.is_text:
            instancer.DeactivateId(3)
        return instancer

    def character(self, path: str) -> UsdSkel.Root:
        root = UsdSkel.Root.Define(self.stage, path)
        skeleton, animation = UsdSkel.Skeleton.Define(self.stage, f"{path}/Bones"), UsdSkel.Animation.Define(self.stage, f"{path}/Clip")
        names = ["a", "a/b", "a/b/c", "a/d", "a/d/e", "f"]
        skeleton.CreateJointsAttr(names)
        for attribute in (skeleton.CreateBindTransformsAttr(), skeleton.CreateRestTransformsAttr()):
            attribute.Set([Gf.Matrix4d(1).SetTranslate(Gf.Vec3d(self.triple(-0.3, 0.3))) for _ in names])
        self.move(skeleton.GetPrim())
        animation.CreateJointsAttr(["a/d", "a", "a/b/c"])
        animation.CreateBlendShapesAttr(["other", "smile"])
        animation.CreateScalesAttr([(1, 1, 1)] * 3)
        for time in self.times(1):
            animation.CreateTranslationsAttr().Set([self.triple(-0.3, 0.3) for _ in range(3)], time)
            animation.CreateRotationsAttr().Set([self.turn() for _ in range(3)], time)
            animation.CreateBlendShapeWeightsAttr().Set([0.5, self.random.random()], time)
        UsdSkel.BindingAPI.Apply(skeleton.GetPrim()).CreateAnimationSourceRel().AddTarget(animation.GetPath())
        UsdSkel.BindingAPI.Apply(root.GetPrim()).CreateSkeletonRel().AddTarget(skeleton.GetPath())

        binding = UsdSkel.BindingAPI.Apply(self.mesh(f"{path}/Body", may_sway=False).GetPrim())
        binding.CreateJointsAttr(names[::-1])
        binding.CreateGeomBindTransformAttr(Gf.Matrix4d(1).SetTranslate(Gf.Vec3d(self.triple(-1, 1))))
        binding.CreateJointIndicesPrimvar(False, 6).Set([k for _ in range(4) for k in self.random.sample(range(6), 6)])
        binding.CreateJointWeightsPrimvar(False, 6).Set([0.3, 0.25, 0.2, 0.1, 0.1, 0.05] * 4)
        smile = UsdSkel.BlendShape.Define(self.stage, f"{path}/Body/Smile")
        smile.CreateOffsetsAttr([self.triple(-0.2, 0.2) for _ in range(2)])
        smile.CreatePointIndicesAttr([3, 1])
        binding.CreateBlendShapesAttr(["smile"])
        binding.CreateBlendShapeTargetsRel().AddTarget(smile.GetPath())
        return root

    def group(self, path: str, depth: int) -> UsdGeom.Xform:
        group = UsdGeom.Xform.Define(self.stage, path)
        for k in range(3):
            own = f"{path}/N{k}"
            kind = self.random.choice(["group"] * 3 * (depth < 2) + ["mesh", "mesh", "instance", "instancer", "character"])
            if kind == "instance":
                prim = UsdGeom.Xform.Define(self.stage, own).GetPrim()
                prim.GetReferences().AddInternalReference("/Pattern")
                prim.SetInstanceable(True)
            else:
                prim = (self.group(own, depth + 1) if kind == "group" else getattr(self, kind)(own)).GetPrim()
            self.move(prim)
            self.dress(prim)
            if kind == "mesh" and self.chance(0.2):
                UsdGeom.Xformable(prim).SetResetXformStack(True)
            if kind in ("group", "mesh") and self.chance(0.3):
                UsdGeom.Imageable(prim).CreatePurposeAttr(self.random.choice(["proxy", "render"]))
            if kind == "mesh" and self.chance(0.3):
                UsdGeom.Imageable(prim).CreateVisibilityAttr().Set("inherited", 0)
                UsdGeom.Imageable(prim).CreateVisibilityAttr().Set("invisible", 40)
        if self.chance(0.5):
            collection = Usd.CollectionAPI.Apply(group.GetPrim(), "some")
            collection.IncludePath(f"{path}/N1")
            strength = self.random.choice(["strongerThanDescendants", "weakerThanDescendants"])
            UsdShade.MaterialBindingAPI.Apply(group.GetPrim()).Bind(collection, self.random.choice(self.materials), "some", strength)
        return group

    def build(self) -> Usd.Stage:
        self.stage.CreateClassPrim("/Pattern")
        UsdGeom.Mesh.Define(self.stage, "/Pattern/Mesh").CreateSubdivisionSchemeAttr("none")
        self.move(self.mesh("/Pattern/Mesh").GetPrim())
        self.group("/World", 0)
        self.mesh("/Ground")
        return self.stage


def colour_of(prim: Usd.Prim, face: int) -> list[float] | None:
    subsets = [own.GetPrim() for own in UsdGeom.Subset.GetAllGeomSubsets(UsdGeom.Mesh(prim)) if face in own.GetIndicesAttr().Get()]
    material, _ = UsdShade.MaterialBindingAPI((subsets or [prim])[0]).ComputeBoundMaterial("preview")
    if material:
        return list(material.ComputeSurfaceSource()[0].GetInput("diffuseColor").Get())
    colours = UsdGeom.PrimvarsAPI(prim).FindPrimvarWithInheritance("displayColor").Get()
    return list(colours[0]) if colours else None


def placings(stage: Usd.Stage, time: int) -> Iterator[tuple[Usd.Prim, Gf.Matrix4d]]:
    cache, walk = UsdGeom.XformCache(time), iter(stage.Traverse(Usd.TraverseInstanceProxies()))
    for prim in walk:
        if prim.IsA(UsdGeom.PointInstancer):
            walk.PruneChildren()
            instancer = UsdGeom.PointInstancer(prim)
            chosen = zip(instancer.GetProtoIndicesAttr().Get(), instancer.ComputeMaskAtTime(time))
            prototypes = [instancer.GetPrototypesRel().GetTargets()[k] for k, is_shown in chosen if is_shown]
            for path, matrix in zip(prototypes, instancer.ComputeInstanceTransformsAtTime(time, time)):
                yield stage.GetPrimAtPath(path), matrix * cache.GetLocalToWorldTransform(prim)
        elif prim.IsA(UsdGeom.Mesh):
            yield prim, cache.GetLocalToWorldTransform(prim)


def skinned_points(prim: Usd.Prim, time: int) -> tuple[Vt.Vec3fArray, Gf.Matrix4d]:
    cache, binding = UsdSkel.Cache(), UsdSkel.BindingAPI(prim)
    cache.Populate(UsdSkel.Root.Find(prim), Usd.PrimDefaultPredicate)
    skeleton, points = binding.GetInheritedSkeleton(), UsdGeom.Mesh(prim).GetPointsAttr().Get(time)
    bones, shapes = cache.GetSkelQuery(skeleton), UsdSkel.BlendShapeQuery(binding)
    weights = Vt.FloatArray([bones.GetAnimQuery().ComputeBlendShapeWeights(time)[1]])
    indices, offsets = shapes.ComputeBlendShapePointIndices(), shapes.ComputeSubShapePointOffsets()
    shapes.ComputeDeformedPoints(*shapes.ComputeSubShapeWeights(weights), indices, offsets, points)
    cache.GetSkinningQuery(prim).ComputeSkinnedPoints(bones.ComputeSkinningTransforms(time), points, time)
    return points, skeleton.ComputeLocalToWorldTransform(time)


def triangles(stage: Usd.Stage, time: int) -> Iterator[dict[str, object]]:
    for prim, matrix in placings(stage, time):
        mesh = UsdGeom.Mesh(prim)
        if mesh.ComputeVisibility(time) != "invisible" and mesh.ComputePurpose() != "proxy":
            points, matrix = skinned_points(prim, time) if UsdSkel.Root.Find(prim) else (mesh.GetPointsAttr().Get(time), matrix)
            for number, face in enumerate(FACES):
                middle = matrix.Transform(Gf.Vec3d(sum((points[k] for k in face), Gf.Vec3f()) / 3))
                colour = colour_of(prim, number)
                yield {"middle": [round(x, 4) for x in middle], "colour": colour and [round(x, 2) for x in colour]}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for seed in range(STAGES):
        builder = Builder(seed)
        built = builder.build()
        built.GetRootLayer().Export(str(FOLDER / f"{seed}.{'usda' if builder.is_text else 'usdc'}"))
        found = {time - START: list(triangles(built, time)) for time in TIMES}
        (FOLDER / f"{seed}.json").write_text(json.dumps(found, separators=(",", ":")) + "\n")
