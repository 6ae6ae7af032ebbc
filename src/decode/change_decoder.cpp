#include "decode/change_decoder.hpp"

#include "container/checksum.hpp"
#include "exact/text_pool.hpp"

namespace dynmesh {

ChangeDecoder::ChangeDecoder(std::uint32_t frames, Bytes bytes, std::shared_ptr<const Mesh> base,
                             Carrier carrier, MemoryLimit memory)
    : frames_(frames),
      bytes_(std::move(bytes)),
      body_(from_bytes<changing::ChangeBody>(bytes_)),
      base_(std::move(base)),
      carrier_(std::move(carrier)),
      memory_(memory) {
  restart();
}

void ChangeDecoder::restart() {
  model_.reset();
  auto& coders = coders_.emplace(changing::ChangeCoders<RangeDecoder>{RangeDecoder(body_.faces), {}});
  for (const changing::SignalSections& signal : body_.signals) coders.signals.emplace_back(signal.rows);
  if (!body_.normals.empty()) coders.normals.emplace(body_.normals);
  ByteReader text(body_.text);
  model_.emplace(body_, coders, TextModel<RangeDecoder>(read_text_pool(text, memory_), memory_), base_,
                 changing::RowLinks(), memory_);
  records_.emplace(no_mesh_, frames_, body_.records, memory_);
  decoded_ = 0;
  checksum_ = 0;
}

void ChangeDecoder::advance() {
  DYNMESH_ASSERT(model_ && records_);
  std::function<const Frame&()> carried;
  if (carrier_) {
    carried = [this]() -> const Frame& {
      carrier_(decoded_, record_);
      return record_;
    };
  } else {
    records_->read(record_);
  }
  const Frame* const frame = model_->code(nullptr, carried);
  if (decoded_ == plain_.size()) plain_.push_back(frame == nullptr);
  if (frame != nullptr) {
    std::tie(last_, last_index_) = std::pair(frame, decoded_);
    checksum_ = chained_checksum(checksum_, checksum_of<double>(frame->positions));
  }
  if (++decoded_ == frames_ && checksum_ != body_.checksum && enforce_checksums)
    throw_damaged("frames with changing faces decode to other values than their encoder had");
}

void ChangeDecoder::read(std::uint32_t index, Frame& frame) {
  if (index < decoded_ && !plain_[index] && index != last_index_) restart();
  while (plain_.size() <= index || (!plain_[index] && decoded_ <= index)) advance();
  if (plain_[index]) {
    carrier_(index, frame);
    frame.mesh = base_;
    return;
  }
  frame = *last_;
  std::tie(frame.name, frame.time, frame.comments) = std::tie(record_.name, record_.time, record_.comments);
}

}  // namespace dynmesh
