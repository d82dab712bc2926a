#include "core/video/video_frames.h"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

// FFmpeg is called directly: OpenCV's reader cuts frames to 8 bits, and converts them to colour.

namespace ghostboard {
namespace {

template <typename Object, void (*kFree)(Object**)>
struct FfmpegDeleter {
  void operator()(Object* object) const { kFree(&object); }
};
template <typename Object, void (*kFree)(Object**)>
using FfmpegOwned = std::unique_ptr<Object, FfmpegDeleter<Object, kFree>>;

/// The packets of a file's video stream, in their stored order.
class VideoPackets {
 public:
  VideoPackets(const std::string& path, const VideoLimits& limits) {
    av_log_set_level(AV_LOG_QUIET);
    AVDictionary* options = nullptr;
    // Playlists are left out, so that no file can make others be opened, or the network.
    av_dict_set(&options, "protocol_whitelist", "file", 0);
    av_dict_set(&options, "format_whitelist",
                "avi,mov,matroska,mpeg,mpegts,mpegvideo,asf,flv,ogg,mxf,nut,yuv4mpegpipe,h264,hevc,"
                "mjpeg,jpeg_pipe",
                0);
    AVFormatContext* opened = nullptr;
    const std::string url = "file:" + path;
    const int error = avformat_open_input(&opened, url.c_str(), nullptr, &options);
    av_dict_free(&options);
    format_.reset(opened);
    if (error < 0) throw VideoProblem("is not a video that can be read");
    // What the header leaves out is found by decoding a little, within the limit.
    std::vector<AVDictionary*> limited(format_->nb_streams);
    for (AVDictionary*& of_stream : limited)
      av_dict_set_int(&of_stream, "max_pixels", limits.pixels, 0);
    const auto is_too_large = [&](const AVStream* stream) {
      return std::int64_t{stream->codecpar->width} * stream->codecpar->height > limits.pixels;
    };
    if (std::none_of(format_->streams, format_->streams + format_->nb_streams, is_too_large))
      avformat_find_stream_info(format_.get(), limited.data());
    for (AVDictionary*& of_stream : limited) av_dict_free(&of_stream);
    stream_ = av_find_best_stream(format_.get(), AVMEDIA_TYPE_VIDEO, -1, -1, nullptr, 0);
    if (stream_ < 0) throw VideoProblem("holds no video");
  }

  [[nodiscard]] AVStream& Stream() const { return *format_->streams[stream_]; }
  [[nodiscard]] bool IsAvi() const { return std::string_view(format_->iformat->name) == "avi"; }
  [[nodiscard]] double RateHz() const {
    const AVRational rate = av_guess_frame_rate(format_.get(), &Stream(), nullptr);
    return rate.num > 0 && rate.den > 0 ? av_q2d(rate) : 0;
  }

  /// Null at the end. It lasts until the next call.
  const AVPacket* Next() {
    for (av_packet_unref(packet_.get()); av_read_frame(format_.get(), packet_.get()) >= 0;
         av_packet_unref(packet_.get())) {
      if (packet_->stream_index == stream_ && packet_->size > 0) return packet_.get();
    }
    return nullptr;
  }

 private:
  FfmpegOwned<AVFormatContext, avformat_close_input> format_;
  FfmpegOwned<AVPacket, av_packet_free> packet_{av_packet_alloc()};
  int stream_ = -1;
};

class VideoDecoder final : public VideoFrames {
 public:
  VideoDecoder(const std::string& path, const VideoLimits& limits) : packets_(path, limits) {
    const AVCodecParameters* coding = packets_.Stream().codecpar;
    const AVCodec* codec = avcodec_find_decoder(coding->codec_id);
    codec_.reset(avcodec_alloc_context3(codec));
    codec_->max_pixels = limits.pixels;
    if (codec == nullptr || avcodec_parameters_to_context(codec_.get(), coding) < 0 ||
        avcodec_open2(codec_.get(), codec, nullptr) < 0)
      throw VideoProblem(std::string("is coded as ") + avcodec_get_name(coding->codec_id) +
                         ", which cannot be decoded");
    const AVCodecDescriptor* kind = avcodec_descriptor_get(coding->codec_id);
    frames_stand_alone_ = kind != nullptr && (kind->props & AV_CODEC_PROP_INTRA_ONLY) != 0 &&
                          coding->codec_id != AV_CODEC_ID_FFV1;
  }

  [[nodiscard]] int Position() const override { return position_; }

  cv::Mat Frame(int index) override {
    while (frames_stand_alone_ && position_ + 1 < index && packets_.Next() != nullptr) ++position_;
    for (; position_ < index; ++position_) {
      if (!Decode()) return {};
    }
    return Grey();
  }

 private:
  /// A damaged frame takes its place in the count, and is empty.
  bool Decode() {
    int status = avcodec_receive_frame(codec_.get(), frame_.get());
    for (; status == AVERROR(EAGAIN); status = avcodec_receive_frame(codec_.get(), frame_.get())) {
      const AVPacket* packet = packets_.Next();
      if (avcodec_send_packet(codec_.get(), packet) < 0) return packet != nullptr;
    }
    return status != AVERROR_EOF;
  }

  cv::Mat Grey() {
    const auto format = static_cast<AVPixelFormat>(frame_->format);
    const AVPixFmtDescriptor* layout = av_pix_fmt_desc_get(format);
    if (layout == nullptr || frame_->data[0] == nullptr) return {};
    const AVComponentDescriptor& first = layout->comp[0];
    const int type = first.depth > 8 ? CV_16U : CV_8U;
    constexpr auto kNotPlainLuma = AV_PIX_FMT_FLAG_BE | AV_PIX_FMT_FLAG_PAL |
                                   AV_PIX_FMT_FLAG_BITSTREAM | AV_PIX_FMT_FLAG_RGB |
                                   AV_PIX_FMT_FLAG_FLOAT;
    if ((layout->flags & kNotPlainLuma) == 0 && first.step == CV_ELEM_SIZE(type) &&
        frame_->linesize[0] > 0)
      return cv::Mat(frame_->height, frame_->width, type, frame_->data[0], frame_->linesize[0])
          .clone();
    // The converter writes whole vectors, past the end of a row.
    constexpr int kSparePx = 64;
    const cv::Mat grey(frame_->height + 1, (frame_->width / kSparePx + 2) * kSparePx, type);
    converter_.reset(sws_getCachedContext(converter_.release(), frame_->width, frame_->height,
                                          format, frame_->width, frame_->height,
                                          type == CV_8U ? AV_PIX_FMT_GRAY8 : AV_PIX_FMT_GRAY16,
                                          SWS_POINT | SWS_ACCURATE_RND, nullptr, nullptr, nullptr));
    const std::array<std::uint8_t*, 4> planes = {grey.data};
    const std::array<int, 4> strides = {static_cast<int>(grey.step[0])};
    if (!converter_ || sws_scale(converter_.get(), frame_->data, frame_->linesize, 0,
                                 frame_->height, planes.data(), strides.data()) <= 0)
      return {};
    return grey(cv::Rect(0, 0, frame_->width, frame_->height)).clone();
  }

  VideoPackets packets_;
  FfmpegOwned<AVCodecContext, avcodec_free_context> codec_;
  FfmpegOwned<AVFrame, av_frame_free> frame_{av_frame_alloc()};
  std::unique_ptr<SwsContext, decltype(&sws_freeContext)> converter_{nullptr, sws_freeContext};
  bool frames_stand_alone_ = false;
  int position_ = -1;
};

/// `times` are in the file's own ticks.
void NoteDroppedFrames(std::vector<double> times, int most_frames, VideoFacts& facts) {
  // A step within this share of the median step is on time.
  constexpr double kJitterShare = 0.3;
  // With fewer steps on time, the video has no one rate.
  constexpr int kLeastPercentOnTime = 80;
  // A step of n + 1 periods lacks n frames, and still does if it falls short by this share of one.
  constexpr double kShortfallShare = 0.4;
  if (times.size() < 3) return;
  std::ranges::sort(times);
  std::vector<double> steps(times.size());
  std::adjacent_difference(times.begin(), times.end(), steps.begin());
  steps.erase(steps.begin());
  std::vector<double> sorted = steps;
  std::ranges::sort(sorted);
  const double period = sorted[sorted.size() / 2];
  const auto is_usual = [&](double step) {
    return std::abs(step - period) < kJitterShare * period;
  };
  facts.irregular =
      100 * std::ranges::count_if(steps, is_usual) < kLeastPercentOnTime * std::ssize(steps) ||
      times.back() - times[0] > period * most_frames;
  if (facts.irregular) return;
  for (int frame = 0; frame < std::ssize(steps); ++frame) {
    // A late frame is followed by an early one, and none is missing.
    const double next =
        frame + 1 < std::ssize(steps) ? std::min(steps[frame + 1] - period, 0.0) : 0;
    const double missing = std::floor((steps[frame] + next) / period - (1 - kShortfallShare));
    facts.dropped_after.insert(facts.dropped_after.end(),
                               static_cast<std::size_t>(std::max(missing, 0.0)), frame);
  }
}

bool AsksToBeReoriented(const AVStream& stream) {
  // FFmpeg 6.1 moved a stream's side data to its codec's parameters.
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
  const AVPacketSideData* found =
      av_packet_side_data_get(stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data,
                              AV_PKT_DATA_DISPLAYMATRIX);
  const std::uint8_t* data = found != nullptr ? found->data : nullptr;
#else
  const std::uint8_t* data = av_stream_get_side_data(&stream, AV_PKT_DATA_DISPLAYMATRIX, nullptr);
#endif
  // It is 3 by 3, and an upright video has a positive diagonal.
  const auto* matrix = reinterpret_cast<const std::int32_t*>(data);
  return matrix != nullptr && (matrix[0] <= 0 || matrix[4] <= 0);
}

}  // namespace

VideoFacts ProbeVideo(const std::string& path, const VideoLimits& limits) {
  VideoPackets packets(path, limits);
  const AVStream& stream = packets.Stream();
  VideoFacts facts{.width = stream.codecpar->width,
                   .height = stream.codecpar->height,
                   .frame_count = std::max<std::int64_t>(stream.nb_frames, 1),
                   .rate_hz = packets.RateHz()};
  if (facts.frame_count > limits.frames || std::int64_t{facts.width} * facts.height > limits.pixels)
    return facts;
  // A header's own count is often missing or wrong.
  facts.frame_count = 0;
  std::vector<double> times;
  for (const AVPacket* packet = packets.Next();
       packet != nullptr && facts.frame_count <= limits.frames; packet = packets.Next()) {
    if ((packet->flags & AV_PKT_FLAG_DISCARD) != 0) continue;
    ++facts.frame_count;
    // An AVI file tells only when a frame is decoded.
    const std::int64_t time = packets.IsAvi() ? packet->dts : packet->pts;
    if (time != AV_NOPTS_VALUE) times.push_back(static_cast<double>(time));
  }
  if (std::ssize(times) == facts.frame_count)
    NoteDroppedFrames(std::move(times), limits.frames, facts);
  facts.reoriented = AsksToBeReoriented(stream);
  return facts;
}

std::unique_ptr<VideoFrames> DecodeVideo(const std::string& path, const VideoLimits& limits) {
  return std::make_unique<VideoDecoder>(path, limits);
}

}  // namespace ghostboard
