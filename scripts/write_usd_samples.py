#!/usr/bin/env python3
"""Writes the tests' USD stage in all three encodings, and a package with a texture, with Pixar's own library (`pip install usd-core`)."""

import os
import shutil
import tempfile
from pathlib import Path

from pxr import Sdf, Usd, UsdGeom, UsdShade, UsdUtils

FOLDER = Path(__file__).resolve().parent.parent / "tests" / "models"


def add_cube(stage: Usd.Stage, path: str) -> UsdGeom.Mesh:
    mesh = UsdGeom.Mesh.Define(stage, path)
    mesh.CreatePointsAttr([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)])
    mesh.CreateFaceVertexCountsAttr([4] * 6)
    mesh.CreateFaceVertexIndicesAttr([0, 1, 3, 2, 4, 6, 7, 5, 0, 4, 5, 1, 2, 3, 7, 6, 0, 2, 6, 4, 1, 5, 7, 3])
    return mesh


def add_material(stage: Usd.Stage, path: str, colour: tuple[float, float, float]) -> UsdShade.Material:
    material = UsdShade.Material.Define(stage, path)
    shader = UsdShade.Shader.Define(stage, f"{path}/Preview")
    shader.CreateIdAttr("UsdPreviewSurface")
    shader.CreateInput("diffuseColor", Sdf.ValueTypeNames.Color3f).Set(colour)
    material.CreateSurfaceOutput().ConnectToSource(shader.ConnectableAPI(), "surface")
    return material


def build() -> Usd.Stage:
    stage = Usd.Stage.CreateInMemory()
    UsdGeom.SetStageUpAxis(stage, UsdGeom.Tokens.z)
    root = UsdGeom.Xform.Define(stage, "/Root")
    stage.SetDefaultPrim(root.GetPrim())
    root.AddTranslateOp().Set((0, 0, 5))
    root.AddRotateZOp().Set(90)

    creased = add_cube(stage, "/Root/Creased")
    creased.AddScaleOp().Set((-2, 1, 1))
    creased.CreateCreaseIndicesAttr([0, 1, 3, 6, 7])
    creased.CreateCreaseLengthsAttr([3, 2])
    creased.CreateCreaseSharpnessesAttr([10, 2.5, 0.5])
    creased.CreateCornerIndicesAttr([4])
    creased.CreateCornerSharpnessesAttr([3])
    creased.CreateDisplayColorAttr([(0.8, 0.02, 0.02)])
    uvs = UsdGeom.PrimvarsAPI(creased).CreatePrimvar("st", Sdf.ValueTypeNames.TexCoord2fArray, "faceVarying")
    uvs.Set([(0, 0), (1, 0), (1, 1), (0, 1)])
    uvs.SetIndices([0, 1, 2, 3] * 6)

    plain = add_cube(stage, "/Patterns/Block/Mesh")
    stage.GetPrimAtPath("/Patterns").SetSpecifier(Sdf.SpecifierClass)
    plain.CreateSubdivisionSchemeAttr("none")
    blue = add_material(stage, "/Patterns/Block/Blue", (0.02, 0.02, 0.8))
    UsdShade.MaterialBindingAPI.Apply(plain.GetPrim()).Bind(blue)
    block = UsdGeom.Xform.Define(stage, "/Root/Block")
    block.AddTranslateOp().Set((0, -4, 0))
    block.GetPrim().GetReferences().AddInternalReference("/Patterns/Block")
    block.GetPrim().SetInstanceable(True)

    add_cube(stage, "/Root/Hidden").CreateVisibilityAttr("invisible")
    UsdGeom.Camera.Define(stage, "/Root/Eye")
    return stage


def pack_painted_square(path: Path) -> None:
    stage = Usd.Stage.CreateNew("painted.usdc")
    square = UsdGeom.Plane.Define(stage, "/Square")
    material = add_material(stage, "/Paint", (1, 1, 1))
    texture = UsdShade.Shader.Define(stage, "/Paint/Texture")
    texture.CreateIdAttr("UsdUVTexture")
    texture.CreateInput("file", Sdf.ValueTypeNames.Asset).Set("./textures/quarters.png")
    material.ComputeSurfaceSource()[0].GetInput("diffuseColor").ConnectToSource(texture.ConnectableAPI(), "rgb")
    UsdShade.MaterialBindingAPI.Apply(square.GetPrim()).Bind(material)
    stage.Save()
    os.mkdir("textures")
    shutil.copy(FOLDER / "awkward" / "quarters.png", "textures")
    UsdUtils.CreateNewUsdzPackage("painted.usdc", str(path))


if __name__ == "__main__":
    built = build()
    for extension in ("usda", "usdc"):
        built.GetRootLayer().Export(str(FOLDER / f"two-cubes.{extension}"))
    UsdUtils.CreateNewUsdzPackage(str(FOLDER / "two-cubes.usdc"), str(FOLDER / "two-cubes.usdz"))
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        pack_painted_square(FOLDER / "painted.usdz")
