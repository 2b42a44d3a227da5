//! Whether anyone can see the window. Each platform says so in its own way.

use winit::window::Window;

#[derive(Default)]
pub struct Visibility {
    pub occluded: bool,
    /// winit does not report an X11 window that was unmapped, as on another workspace, so we ask.
    #[cfg(target_os = "linux")]
    x11: Option<(x11rb::rust_connection::RustConnection, u32)>,
}

impl Visibility {
    #[cfg(not(target_os = "linux"))]
    pub fn new(_: &Window) -> Self {
        Self::default()
    }

    #[cfg(target_os = "linux")]
    pub fn new(window: &Window) -> Self {
        use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
        let x11 = match window.window_handle().map(|handle| handle.as_raw()) {
            Ok(RawWindowHandle::Xlib(handle)) => x11rb::rust_connection::RustConnection::connect(None)
                .ok()
                .map(|(connection, _)| (connection, handle.window as u32)),
            _ => None,
        };
        Self { x11, ..Self::default() }
    }

    pub fn is_hidden(&self, window: &Window) -> bool {
        #[cfg(target_os = "linux")]
        if let Some((connection, id)) = &self.x11 {
            use x11rb::protocol::xproto::{MapState, get_window_attributes};
            let attributes = get_window_attributes(connection, *id).ok().and_then(|request| request.reply().ok());
            if attributes.is_none_or(|attributes| attributes.map_state != MapState::VIEWABLE) {
                return true;
            }
        }
        self.occluded || window.is_minimized() == Some(true)
    }
}
