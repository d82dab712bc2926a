#include "core/capture/windows/direct_show.h"

#include <opencv2/core.hpp>

namespace ghostboard {
namespace {

bool IsRgb(const AM_MEDIA_TYPE& type) {
  return type.subtype == MEDIASUBTYPE_RGB24 || type.subtype == MEDIASUBTYPE_RGB32;
}

FourCc CodingOf(const AM_MEDIA_TYPE& type) {
  if (IsRgb(type)) return FourCcOf(type.subtype == MEDIASUBTYPE_RGB24 ? "BGR3" : "XR24");
  // Any other subtype starts with its code, and some have another name in V4L2.
  for (const auto& [here, there] : {std::pair<std::string_view, std::string_view>("YUY2", "YUYV"),
                                    {"I420", "YU12"},
                                    {"IYUV", "YU12"},
                                    {"Y800", "GREY"},
                                    {"Y8  ", "GREY"}}) {
    if (type.subtype.Data1 == FourCcOf(here)) return FourCcOf(there);
  }
  return type.subtype.Data1;
}

std::string FriendlyName(IMoniker& moniker) {
  const Com<IPropertyBag> properties = Obtain<IPropertyBag>([&](IPropertyBag** bag) {
    return moniker.BindToStorage(nullptr, nullptr, IID_PPV_ARGS(bag));
  });
  VARIANT value{};
  const bool named = properties && SUCCEEDED(properties->Read(L"FriendlyName", &value, nullptr)) &&
                     value.vt == VT_BSTR;
  std::string name = named ? Utf8({value.bstrVal, SysStringLen(value.bstrVal)}) : "Unknown camera";
  VariantClear(&value);
  return name;
}

std::string DisplayName(IMoniker& moniker) {
  wchar_t* text = nullptr;
  if (FAILED(moniker.GetDisplayName(nullptr, nullptr, &text))) return {};
  std::string name = Utf8(text);
  CoTaskMemFree(text);
  return name;
}

}  // namespace

void FreeMediaType::operator()(AM_MEDIA_TYPE* type) const {
  CoTaskMemFree(type->pbFormat);
  if (type->pUnk != nullptr) type->pUnk->Release();
  CoTaskMemFree(type);
}

VIDEOINFOHEADER* VideoHeader(const AM_MEDIA_TYPE* type) {
  const bool is_plain = type != nullptr && type->formattype == FORMAT_VideoInfo &&
                        type->cbFormat >= sizeof(VIDEOINFOHEADER);
  return is_plain ? reinterpret_cast<VIDEOINFOHEADER*>(type->pbFormat) : nullptr;
}

std::optional<WebcamFormat> FormatOf(const AM_MEDIA_TYPE* type) {
  const VIDEOINFOHEADER* video = VideoHeader(type);
  if (video == nullptr) return std::nullopt;
  const auto ticks = static_cast<double>(video->AvgTimePerFrame);
  return WebcamFormat{.coding = CodingOf(*type),
                      .size = {video->bmiHeader.biWidth, std::abs(video->bmiHeader.biHeight)},
                      .rate_hz = ticks > 0 ? kTicksPerS / ticks : 0};
}

Frame DecodeSample(const AM_MEDIA_TYPE& type, std::span<std::uint8_t> bytes) {
  const WebcamFormat format = *FormatOf(&type);
  const BITMAPINFOHEADER& bitmap = VideoHeader(&type)->bmiHeader;
  // RGB is a bitmap: its rows are whole 32-bit words, and the last comes first unless its height is
  // negative.
  const int stride = IsRgb(type) ? (format.size.width * bitmap.biBitCount + 31) / 32 * 4 : 0;
  Frame frame = DecodeWebcamFrame(format.coding, bytes, format.size, stride);
  if (IsRgb(type) && bitmap.biHeight > 0 && !frame.image.empty())
    cv::flip(frame.image, frame.image, 0);
  return frame;
}

std::vector<DirectShowCamera> DirectShowCameras() {
  const Com<ICreateDevEnum> devices = Create<ICreateDevEnum>(CLSID_SystemDeviceEnum);
  if (!devices) return {};
  const Com<IEnumMoniker> list = Obtain<IEnumMoniker>([&](IEnumMoniker** made) {
    return devices->CreateClassEnumerator(CLSID_VideoInputDeviceCategory, made, 0);
  });
  std::vector<DirectShowCamera> cameras;
  for (IMoniker* next = nullptr; list && list->Next(1, &next, nullptr) == S_OK;)
    cameras.push_back({Com<IMoniker>(next), FriendlyName(*next), DisplayName(*next)});
  return cameras;
}

}  // namespace ghostboard
