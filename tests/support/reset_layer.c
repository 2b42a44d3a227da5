// A Vulkan layer that resets the GPU as a driver does, over any real driver.
//
// It counts the calls through which a driver can report a lost device. RESET_AT=N,M,... makes call N
// of the first device, call M of the second and so on fail, and every later one on that device.
// Each reset, and each device's final count, is appended to the file RESET_LOG.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vk_layer.h>

// The calls that count: name, parameters, arguments.
#define FALLIBLE(X)                                                                                         \
    X(vkQueueSubmit, (VkQueue a, uint32_t b, const VkSubmitInfo* c, VkFence d), (a, b, c, d))               \
    X(vkQueueWaitIdle, (VkQueue a), (a))                                                                    \
    X(vkWaitSemaphores, (VkDevice a, const VkSemaphoreWaitInfo* b, uint64_t c), (a, b, c))                  \
    X(vkGetSemaphoreCounterValue, (VkDevice a, VkSemaphore b, uint64_t* c), (a, b, c))                      \
    X(vkWaitForFences, (VkDevice a, uint32_t b, const VkFence* c, VkBool32 d, uint64_t e), (a, b, c, d, e)) \
    X(vkGetFenceStatus, (VkDevice a, VkFence b), (a, b))                                                    \
    X(vkQueuePresentKHR, (VkQueue a, const VkPresentInfoKHR* b), (a, b))                                    \
    X(vkAcquireNextImageKHR, (VkDevice a, VkSwapchainKHR b, uint64_t c, VkSemaphore d, VkFence e, uint32_t* f), \
      (a, b, c, d, e, f))

// The tests use one device at a time.
static VkInstance instance;
static VkDevice device;
static PFN_vkGetInstanceProcAddr next_for_instance;
static PFN_vkGetDeviceProcAddr next_for_device;
static const char* plan;
static _Atomic long calls;
static long reset_at;

static void note(const char* what, long number) {
    FILE* log = getenv("RESET_LOG") ? fopen(getenv("RESET_LOG"), "a") : NULL;
    if (log) {
        fprintf(log, "%s %ld\n", what, number);
        fclose(log);
    }
}

static int is_lost(const char* call) {
    long number = ++calls;
    if (number == reset_at) {
        // After a real reset nothing is running, so the program is free to destroy what it used.
        ((PFN_vkDeviceWaitIdle)next_for_device(device, "vkDeviceWaitIdle"))(device);
        note(call, number);
    }
    return reset_at > 0 && number >= reset_at;
}

#define DEFINE(name, parameters, arguments) \
    static PFN_##name next_##name;          \
    static VkResult our_##name parameters { return is_lost(#name) ? VK_ERROR_DEVICE_LOST : next_##name arguments; }
FALLIBLE(DEFINE)

static void our_vkDestroyDevice(VkDevice destroyed, const VkAllocationCallbacks* allocator) {
    note("calls", calls);
    ((PFN_vkDestroyDevice)next_for_device(destroyed, "vkDestroyDevice"))(destroyed, allocator);
}

static PFN_vkVoidFunction our_vkGetDeviceProcAddr(VkDevice asked, const char* wanted) {
    PFN_vkVoidFunction next = next_for_device(asked, wanted);
#define OFFER(name) \
    if (!strcmp(wanted, #name)) return (PFN_vkVoidFunction)our_##name;
#define WRAP(name, parameters, arguments)                                   \
    if (next && (!strcmp(wanted, #name) || !strcmp(wanted, #name "KHR"))) { \
        next_##name = (PFN_##name)next;                                     \
        return (PFN_vkVoidFunction)our_##name;                              \
    }
    FALLIBLE(WRAP)
    OFFER(vkDestroyDevice)
    OFFER(vkGetDeviceProcAddr)
    return next;
}

// The loader hands each layer its link to the next in the create info's chain.
#define FIND_LINK(Type, kind, info)   \
    Type* link = (Type*)(info)->pNext; \
    while (link->sType != kind || link->function != VK_LAYER_LINK_INFO) link = (Type*)link->pNext;

static VkResult our_vkCreateDevice(VkPhysicalDevice adapter, const VkDeviceCreateInfo* info,
                                   const VkAllocationCallbacks* allocator, VkDevice* made) {
    FIND_LINK(VkLayerDeviceCreateInfo, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO, info)
    next_for_device = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    VkResult result = ((PFN_vkCreateDevice)next_for_instance(instance, "vkCreateDevice"))(adapter, info, allocator, made);

    char* rest;
    if (!plan) plan = getenv("RESET_AT") ? getenv("RESET_AT") : "";
    reset_at = strtol(plan, &rest, 10);
    plan = rest + (*rest == ',');
    calls = 0;
    device = *made;
    return result;
}

static VkResult our_vkCreateInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                                     VkInstance* made) {
    FIND_LINK(VkLayerInstanceCreateInfo, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, info)
    next_for_instance = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    VkResult result = ((PFN_vkCreateInstance)next_for_instance(NULL, "vkCreateInstance"))(info, allocator, made);
    instance = *made;
    return result;
}

static PFN_vkVoidFunction our_vkGetInstanceProcAddr(VkInstance asked, const char* wanted) {
    OFFER(vkCreateInstance)
    OFFER(vkCreateDevice)
    OFFER(vkGetInstanceProcAddr)
    OFFER(vkGetDeviceProcAddr)
    return next_for_instance(asked, wanted);
}

VkResult vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface* interface) {
    interface->loaderLayerInterfaceVersion = 2;
    interface->pfnGetInstanceProcAddr = our_vkGetInstanceProcAddr;
    interface->pfnGetDeviceProcAddr = our_vkGetDeviceProcAddr;
    interface->pfnGetPhysicalDeviceProcAddr = NULL;
    return VK_SUCCESS;
}
