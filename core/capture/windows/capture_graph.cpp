#include "core/capture/windows/capture_graph.h"

#include <fmt/core.h>
#include <qedit.h>

#include <condition_variable>
#include <deque>
#include <mutex>

#include "core/base/clock.h"

namespace ghostboard {
namespace {

// Windows has these two filters, but its headers no longer do.
constexpr CLSID kSampleGrabber = {
    0xC1F400A0, 0x3F08, 0x11D3, {0x9F, 0x0B, 0x00, 0x60, 0x08, 0x03, 0x9E, 0x37}};
constexpr CLSID kNullRenderer = {
    0xC1F400A4, 0x3F08, 0x11D3, {0x9F, 0x0B, 0x00, 0x60, 0x08, 0x03, 0x9E, 0x37}};

Com<IPin> PinOf(IBaseFilter& filter, PIN_DIRECTION wanted) {
  const Com<IEnumPins> pins =
      Obtain<IEnumPins>([&](IEnumPins** all) { return filter.EnumPins(all); });
  for (IPin* next = nullptr; pins && pins->Next(1, &next, nullptr) == S_OK;) {
    Com<IPin> pin(next);
    if (PIN_DIRECTION way{}; SUCCEEDED(pin->QueryDirection(&way)) && way == wanted) return pin;
  }
  return nullptr;
}

}  // namespace

/// Takes samples on the camera's own thread, which must not wait for their decoding.
class SampleQueue final : public ISampleGrabberCB {
 public:
  struct Sample {
    std::vector<std::uint8_t> bytes;
    double arrived_s = 0;
    std::int64_t number = 0;
  };

  std::optional<Sample> Take() {
    constexpr std::chrono::milliseconds kWait(100);
    std::unique_lock lock(mutex_);
    if (!arrived_.wait_for(lock, kWait, [&] { return !samples_.empty(); })) return std::nullopt;
    Sample sample = std::move(samples_.front());
    samples_.pop_front();
    return sample;
  }

  HRESULT STDMETHODCALLTYPE SampleCB(double /*time*/, IMediaSample* given) override {
    Sample sample{.bytes = {}, .arrived_s = SteadySeconds(), .number = ++count_};
    // A camera that numbers its frames shows those that it dropped.
    if (LONGLONG first = 0, end = 0; given->GetMediaTime(&first, &end) == S_OK)
      sample.number = first;
    if (BYTE* bytes = nullptr; SUCCEEDED(given->GetPointer(&bytes)))
      sample.bytes.assign(bytes, bytes + given->GetActualDataLength());
    constexpr int kMostWaiting = 4;
    const std::lock_guard lock(mutex_);
    if (Count(samples_) == kMostWaiting) samples_.pop_front();
    samples_.push_back(std::move(sample));
    arrived_.notify_one();
    return S_OK;
  }
  HRESULT STDMETHODCALLTYPE BufferCB(double /*time*/, BYTE* /*bytes*/, LONG /*size*/) override {
    return E_NOTIMPL;
  }

  // It outlives the graph, so its users need not be counted.
  ULONG STDMETHODCALLTYPE AddRef() override { return 2; }
  ULONG STDMETHODCALLTYPE Release() override { return 1; }
  HRESULT STDMETHODCALLTYPE QueryInterface(REFIID kind, LPVOID* object) override {
    *object = kind == __uuidof(IUnknown) || kind == __uuidof(ISampleGrabberCB) ? this : nullptr;
    return *object != nullptr ? S_OK : E_NOINTERFACE;
  }

 private:
  std::int64_t count_ = 0;
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::deque<Sample> samples_;
};

CaptureGraph::CaptureGraph(std::string name, IBaseFilter& camera, IPin& pin, MediaType type)
    : name_(std::move(name)),
      type_(std::move(type)),
      samples_(std::make_unique<SampleQueue>()),
      graph_(Create<IGraphBuilder>(CLSID_FilterGraph)) {
  Require(graph_ ? graph_->AddFilter(&camera, nullptr) : REGDB_E_CLASSNOTREG);
  const Com<IBaseFilter> grabber = Add(kSampleGrabber);
  const Com<IBaseFilter> sink = Add(kNullRenderer);
  Require(As<ISampleGrabber>(grabber)->SetCallback(samples_.get(), 0));
  Require(graph_->ConnectDirect(&pin, PinOf(*grabber, PINDIR_INPUT).get(), type_.get()));
  Require(graph_->ConnectDirect(PinOf(*grabber, PINDIR_OUTPUT).get(),
                                PinOf(*sink, PINDIR_INPUT).get(), nullptr));
  // With no clock, no sample waits for its time to be shown.
  As<IMediaFilter>(graph_)->SetSyncSource(nullptr);
  const HRESULT started = As<IMediaControl>(graph_)->Run();
  if (FAILED(started)) As<IMediaControl>(graph_)->Stop();
  Require(started);
}

CaptureGraph::~CaptureGraph() { As<IMediaControl>(graph_)->Stop(); }

std::optional<Frame> CaptureGraph::Grab() {
  if (std::optional<SampleQueue::Sample> sample = samples_->Take()) {
    Frame frame = DecodeSample(*type_, sample->bytes);
    frame.time_s = sample->arrived_s;
    frame.number = sample->number;
    return frame;
  }
  // MinGW's __uuidof does not know this one.
  const auto events = Obtain<IMediaEvent>([&](IMediaEvent** given) {
    return graph_->QueryInterface(IID_IMediaEvent, reinterpret_cast<LPVOID*>(given));
  });
  LONG event = 0;
  for (LONG_PTR first = 0, second = 0; events->GetEvent(&event, &first, &second, 0) == S_OK;) {
    events->FreeEventParams(event, first, second);
    if (event == EC_DEVICE_LOST || event == EC_ERRORABORT)
      throw InputError(name_ + " has stopped giving frames.", "Check its cable.");
  }
  return std::nullopt;
}

void CaptureGraph::Require(HRESULT result) const {
  if (SUCCEEDED(result)) return;
  // Windows gives the one code for both causes.
  if (result == HRESULT_FROM_WIN32(ERROR_NO_SYSTEM_RESOURCES)) {
    throw BandwidthError(name_ + " is busy, or has no room on its USB controller.",
                         "Close other programs that use it. Plug the cameras into different "
                         "controllers, or ask for a lower resolution or rate.");
  }
  throw InputError(fmt::format("{} cannot start: {}.", name_, ErrorText(result)), kWebcamRemedy);
}

Com<IBaseFilter> CaptureGraph::Add(const CLSID& kind) {
  Com<IBaseFilter> filter = Create<IBaseFilter>(kind);
  if (!filter) {
    throw InputError("This Windows lacks a part of DirectShow that webcams need.",
                     "Install Microsoft's Media Feature Pack.");
  }
  Require(graph_->AddFilter(filter.get(), nullptr));
  return filter;
}

}  // namespace ghostboard
