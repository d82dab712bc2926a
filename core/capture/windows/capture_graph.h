#pragma once

#include "core/capture/windows/direct_show.h"

namespace ghostboard {

class SampleQueue;

/// A camera's pin, joined to a filter that hands its samples over as they are.
class CaptureGraph {
 public:
  /// Starts the stream, in `type`. Throws InputError, and BandwidthError if that may be the cause.
  CaptureGraph(std::string name, IBaseFilter& camera, IPin& pin, MediaType type);
  CaptureGraph(const CaptureGraph&) = delete;
  CaptureGraph& operator=(const CaptureGraph&) = delete;
  ~CaptureGraph();

  /// Empty if no frame came in a while. Throws InputError if the camera is lost.
  std::optional<Frame> Grab();

 private:
  void Require(HRESULT result) const;
  Com<IBaseFilter> Add(const CLSID& kind);

  std::string name_;
  MediaType type_;
  std::unique_ptr<SampleQueue> samples_;
  Com<IGraphBuilder> graph_;  ///< It lets go of `samples_` first.
};

}  // namespace ghostboard
