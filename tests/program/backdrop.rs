//! Laying the water into a photo.

use glam::Vec2;
use image::{ImageEncoder, RgbImage};

use crate::run::json;
use crate::{difference, folder, refused, render};

/// The corners of the lit quadrilateral, which must be askew, from lines fitted to its sides.
fn find_corners(picture: &RgbImage) -> String {
    let size = Vec2::new(picture.width() as f32, picture.height() as f32);
    let is_lit = |x: u32, y: u32| picture.get_pixel(x, y)[2] > 0;
    let steps = picture.enumerate_pixels().filter(|&(x, y, _)| y > 0 && is_lit(x, y) != is_lit(x, y - 1));
    let outline: Vec<_> = steps.map(|(x, y, _)| Vec2::new(x as f32 + 0.5, y as f32)).collect();
    let rough = [Vec2::NEG_X, Vec2::Y, Vec2::X, Vec2::NEG_Y]
        .map(|way| *outline.iter().max_by(|a, b| a.dot(way).total_cmp(&b.dot(way))).unwrap());
    let sides = [0, 1, 2, 3].map(|k| {
        [0.2, 0.8].map(|along| {
            let near: Vec<_> = outline
                .iter()
                .filter(|point| point.distance(rough[k].lerp(rough[(k + 1) % 4], along)) < 30.0)
                .collect();
            near.iter().copied().sum::<Vec2>() / near.len() as f32
        })
    });
    let corner = |k: usize| {
        let ([a, b], [c, d]) = (sides[k], sides[(k + 3) % 4]);
        a.lerp(b, (c - a).perp_dot(d - c) / (b - a).perp_dot(d - c)) / size
    };
    [0, 1, 2, 3].map(corner).map(|corner| format!("{},{}", corner.x, corner.y)).join(",")
}

#[test]
fn a_known_camera_is_recovered_from_a_rendered_picture() {
    let folder = folder();
    let camera = "--look plain --size 1200x900 --factor 100";
    let known = format!("{camera} --eye 5,8,9 --target 0.3,0,0.4 --fov 47");
    let still = render(&format!("{known} --intensity 0")).0;
    still.save(folder.path().join("room.png")).unwrap();

    // Waves stand above the plane, so they look the same only from the same place through the same lens.
    json(
        folder.path(),
        &format!(
            "render {camera} --intensity 60 --set backdrop=room.png --set corners={} --out solved.png",
            find_corners(&still)
        ),
    );
    let solved = image::open(folder.path().join("solved.png")).unwrap().into_rgb8();
    let (right, wrong) =
        (render(&format!("{known} --intensity 60")).0, render(&format!("{known} --intensity 60 --eye 5.2,8,9")).0);
    assert!(
        difference(&solved, &right) < 0.35 * difference(&wrong, &right),
        "{} against {}",
        difference(&solved, &right),
        difference(&wrong, &right)
    );
}

#[test]
fn the_photo_is_turned_as_its_exif_says_and_shows_through_the_water() {
    let folder = folder();
    // Stored on its side, with a tag that says to turn it clockwise: the left half becomes the top.
    let stored = RgbImage::from_fn(90, 160, |x, _| image::Rgb(if x < 45 { [200, 30, 30] } else { [30, 200, 30] }));
    let mut encoder =
        image::codecs::jpeg::JpegEncoder::new(std::fs::File::create(folder.path().join("room.JPG")).unwrap());
    encoder.set_exif_metadata(b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0".to_vec()).unwrap();
    encoder.write_image(&stored, 90, 160, image::ExtendedColorType::Rgb8).unwrap();

    for scene in ["water", "pond --set duck=false"] {
        json(
            folder.path(),
            &format!("render --scene {scene} --intensity 0 --set backdrop=room.JPG --size 160x90 --out a.png"),
        );
        let picture = image::open(folder.path().join("a.png")).unwrap().into_rgb8();
        let (top, beside, under) = (picture.get_pixel(3, 10), picture.get_pixel(3, 80), picture.get_pixel(80, 72));
        assert!(top[0].abs_diff(200) < 8 && beside[1].abs_diff(200) < 8, "{top:?} {beside:?}");
        assert!(under[1] > under[0] + 60 && under[2] > beside[2] + 20, "{under:?}");
    }
    refused(
        folder.path(),
        "render --set backdrop=room.JPG --set corners=0,0,1,1,1,0,0,1 --out a.png",
        2,
        &["fit no camera"],
    );
}
