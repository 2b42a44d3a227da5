//! Finding an adapter, and owning its device.

use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, anyhow, bail};

use super::loss::{DeviceLost, LossWatch};

const NO_ADAPTER: &str = "no graphics adapter with compute shaders was found; install your GPU's driver, \
    or Mesa's software one (Debian and Ubuntu: sudo apt-get install mesa-vulkan-drivers)";

/// What a window adds to the search for an adapter.
pub trait Presentable {
    fn describe(&self, descriptor: wgpu::InstanceDescriptor) -> wgpu::InstanceDescriptor;
    fn surface(&self, instance: &wgpu::Instance) -> Option<wgpu::Surface<'static>>;
}

#[derive(Clone)]
pub struct Gpu {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub info: wgpu::AdapterInfo,
    in_window: bool,
    first_error: Arc<Mutex<Option<String>>>,
    pub loss: LossWatch,
}

struct Found {
    instance: wgpu::Instance,
    adapter: wgpu::Adapter,
    surface: Option<wgpu::Surface<'static>>,
}

impl Gpu {
    pub fn headless() -> Result<Self> {
        Ok(Self::open(None)?.0)
    }

    /// A device that checks every call, and does no work.
    pub fn idle(limits: wgpu::Limits) -> Result<Self> {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        (descriptor.backends, descriptor.flags) = (wgpu::Backends::NOOP, wgpu::InstanceFlags::empty());
        (descriptor.backend_options.noop.enable, descriptor.backend_options.noop.limits) = (true, Some(limits));
        let instance = wgpu::Instance::new(descriptor);
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
        Self::on(instance, adapter, false)
    }

    /// Those of the adapter that `headless` would open, or WebGPU's defaults if there is none.
    pub fn limits_here() -> wgpu::Limits {
        find_adapter(None).map(|found| found.adapter.limits()).unwrap_or_default()
    }

    pub fn open(window: Option<&dyn Presentable>) -> Result<(Self, Option<wgpu::Surface<'static>>)> {
        let Found { instance, adapter, surface } = find_adapter(window)?;
        Ok((Self::on(instance, adapter, window.is_some())?, surface))
    }

    pub fn on(instance: wgpu::Instance, adapter: wgpu::Adapter, in_window: bool) -> Result<Self> {
        let mut info = adapter.get_info();
        // For tests of the paths that only a GPU takes.
        if std::env::var_os("PATCHWAVE_TEST_AS_GPU").is_some() {
            info.device_type = wgpu::DeviceType::DiscreteGpu;
        }
        log::info!("using {} on {}", info.name, info.backend);
        let wanted = wgpu::Features::TIMESTAMP_QUERY | wgpu::Features::MULTIVIEW;
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            label: Some("patchwave"),
            required_features: adapter.features() & wanted,
            required_limits: adapter.limits(),
            ..Default::default()
        }))
        .with_context(|| format!("cannot open {}", info.name))?;

        let first_error = Arc::new(Mutex::new(None));
        let errors = Arc::clone(&first_error);
        device.on_uncaptured_error(Arc::new(move |error| record(&errors, error.to_string())));
        let loss = LossWatch::new(&device);
        Ok(Self { instance, adapter, device, queue, info, in_window, first_error, loss })
    }

    pub fn is_software(&self) -> bool {
        self.info.device_type == wgpu::DeviceType::Cpu
    }

    /// The side of a map that is redrawn every frame, given what a GPU can afford. A software adapter
    /// gets half, and half again in a window, which must keep moving.
    pub fn map_side(&self, on_a_gpu: u32) -> u32 {
        on_a_gpu >> (u32::from(self.is_software()) * (1 + u32::from(self.in_window)))
    }

    /// Whether one pass can draw all six faces of a cube.
    pub fn has_multiview(&self) -> bool {
        self.device.features().contains(wgpu::Features::MULTIVIEW) && self.device.limits().max_multiview_view_count >= 6
    }

    pub fn is_lost(&self) -> bool {
        self.loss.is_lost()
    }

    /// Notes a failure for the next `check`, so that the code that records a frame needs no `?`.
    pub fn fail(&self, message: String) {
        record(&self.first_error, message);
    }

    /// Fails if anything went wrong on the device since the last call.
    pub fn check(&self) -> Result<()> {
        let error = self.first_error.lock().ok().and_then(|mut error| error.take());
        match error {
            _ if self.is_lost() => bail!(DeviceLost),
            Some(message) => bail!("{}", message.split_whitespace().collect::<Vec<_>>().join(" ")),
            None => Ok(()),
        }
    }

    pub fn wait(&self) -> Result<()> {
        #[expect(clippy::disallowed_methods, reason = "its panic is caught")]
        let waited = self.loss.survive(|| self.device.poll(wgpu::PollType::wait_indefinitely()))?;
        self.check()?;
        waited.map(drop).context("the GPU did not finish")
    }

    pub fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    /// A zeroed buffer that can also be copied to and from.
    pub fn buffer(&self, label: &str, size: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let usage = usage | wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::COPY_SRC;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: size as u64,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn uniform<T>(&self, label: &str) -> wgpu::Buffer {
        self.buffer(label, size_of::<T>(), wgpu::BufferUsages::UNIFORM)
    }

    pub fn storage<T>(&self, label: &str, count: usize) -> wgpu::Buffer {
        self.buffer(label, size_of::<T>() * count, wgpu::BufferUsages::STORAGE)
    }

    pub fn storage_with<T: bytemuck::Pod>(&self, label: &str, items: &[T]) -> wgpu::Buffer {
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::INDEX;
        let buffer = self.buffer(label, size_of_val(items), usage);
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
        buffer
    }

    pub fn write<T: bytemuck::Pod>(&self, buffer: &wgpu::Buffer, value: &T) {
        self.queue.write_buffer(buffer, 0, bytemuck::bytes_of(value));
    }

    /// A 2D texture that shaders can also read.
    pub fn texture(
        &self,
        label: &str,
        size: [u32; 2],
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
    ) -> wgpu::TextureView {
        self.view_of(&describe_texture(label, size, format, usage | wgpu::TextureUsages::TEXTURE_BINDING))
    }

    pub fn view_of(&self, descriptor: &wgpu::TextureDescriptor) -> wgpu::TextureView {
        self.device
            .create_texture(descriptor)
            .create_view(&wgpu::TextureViewDescriptor { label: descriptor.label, ..Default::default() })
    }
}

pub fn describe_texture(
    label: &str,
    size: [u32; 2],
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    }
}

fn record(first_error: &Mutex<Option<String>>, message: String) {
    log::debug!("{message}");
    if let Ok(mut first) = first_error.lock() {
        first.get_or_insert(message);
    }
}

fn find_adapter(window: Option<&dyn Presentable>) -> Result<Found> {
    let name = std::env::var("WGPU_ADAPTER_NAME").ok().filter(|name| !name.is_empty());
    let search = |backends| search(backends, window, name.as_deref());
    let found = match wgpu::Backends::from_env() {
        Some(backends) => search(backends),
        // Starting OpenGL is slow, so it is tried only when it might reach a GPU that the others missed.
        None => match search(wgpu::Backends::PRIMARY) {
            Some(found)
                if is_hardware(&found) || (cfg!(target_os = "linux") && !std::path::Path::new("/dev/dri").exists()) =>
            {
                Some(found)
            }
            Some(software) => search(wgpu::Backends::GL).filter(is_hardware).or(Some(software)),
            None => search(wgpu::Backends::GL),
        },
    };
    found.ok_or_else(|| match (name, std::env::var("WGPU_BACKEND")) {
        (Some(name), _) => anyhow!("no graphics adapter matches WGPU_ADAPTER_NAME={name}; unset it to use any adapter"),
        (None, Ok(backend)) => anyhow!("with WGPU_BACKEND={backend}, {NO_ADAPTER}"),
        (None, Err(_)) => anyhow!(NO_ADAPTER),
    })
}

fn is_hardware(found: &Found) -> bool {
    found.adapter.get_info().device_type != wgpu::DeviceType::Cpu
}

fn search(backends: wgpu::Backends, window: Option<&dyn Presentable>, name: Option<&str>) -> Option<Found> {
    // A capture needs names and shader source, and should hold our own passes alone. Otherwise these are
    // wgpu's defaults for a release build, so that our times are those that a user's program gets.
    let flags = if super::capture::is_attached() {
        wgpu::InstanceFlags::DEBUG
    } else {
        wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL
    };
    let mut descriptor =
        wgpu::InstanceDescriptor { flags, ..wgpu::InstanceDescriptor::new_without_display_handle() }.with_env();
    descriptor.backends = backends;
    let instance = wgpu::Instance::new(match window {
        Some(window) => window.describe(descriptor),
        None => descriptor,
    });
    let surface = match window {
        Some(window) => Some(window.surface(&instance)?),
        None => None,
    };

    let low_power = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
    let adapter = pollster::block_on(instance.enumerate_adapters(backends))
        .into_iter()
        .filter(|adapter| adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS))
        .filter(|adapter| surface.as_ref().is_none_or(|surface| adapter.is_surface_supported(surface)))
        .filter(|adapter| name.is_none_or(|name| adapter.get_info().name.to_lowercase().contains(&name.to_lowercase())))
        .min_by_key(|adapter| match adapter.get_info().device_type {
            wgpu::DeviceType::DiscreteGpu => u8::from(low_power),
            wgpu::DeviceType::IntegratedGpu => u8::from(!low_power),
            wgpu::DeviceType::Cpu => 3,
            _ => 2,
        })?;
    Some(Found { instance, adapter, surface })
}
