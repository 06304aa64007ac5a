#include "output/file/compression.hpp"

#include <bzlib.h>
#include <isa-l/igzip_lib.h>
#include <lzma.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>
#include <vector>

namespace xsift::output {
namespace {

// The settings are fixed and the room suffices for any bytes, so an encoder can only lack memory.
void check_encoder(bool has_succeeded) {
  if (!has_succeeded) throw std::bad_alloc();
}

std::string room_to_compress(std::string_view plain) {
  std::string room(plain.size() + plain.size() / 64 + 1024, '\0');
  return room;
}

std::string gzip_stream(std::string_view plain) {
  std::string packed = room_to_compress(plain);
  std::vector<std::uint8_t> tables(ISAL_DEF_LVL2_DEFAULT);
  const auto stream = std::make_unique<isal_zstream>();
  isal_deflate_stateless_init(stream.get());
  stream->level = 2;
  stream->level_buf = tables.data();
  stream->level_buf_size = static_cast<std::uint32_t>(tables.size());
  stream->gzip_flag = IGZIP_GZIP;
  stream->end_of_stream = 1;
  stream->next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(plain.data()));
  stream->avail_in = static_cast<std::uint32_t>(plain.size());
  stream->next_out = reinterpret_cast<std::uint8_t*>(packed.data());
  stream->avail_out = static_cast<std::uint32_t>(packed.size());
  check_encoder(isal_deflate_stateless(stream.get()) == COMP_OK);
  packed.resize(stream->total_out);
  return packed;
}

std::string bzip2_stream(std::string_view plain) {
  std::string packed = room_to_compress(plain);
  auto size = static_cast<unsigned>(packed.size());
  check_encoder(BZ2_bzBuffToBuffCompress(packed.data(), &size, const_cast<char*>(plain.data()),
                                         static_cast<unsigned>(plain.size()), 9, 0, 0) == BZ_OK);
  packed.resize(size);
  return packed;
}

std::string xz_stream(std::string_view plain) {
  std::string packed = room_to_compress(plain);
  lzma_options_lzma options{.mode = LZMA_MODE_NORMAL, .mf = LZMA_MF_BT4};
  lzma_lzma_preset(&options, LZMA_PRESET_DEFAULT);
  // A dictionary beyond the piece gains nothing, and setting it up would be most of a small file's time.
  options.dict_size = std::max<std::uint32_t>(static_cast<std::uint32_t>(plain.size()), LZMA_DICT_SIZE_MIN);
  std::array<lzma_filter, 2> filters{{{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, nullptr}}};
  std::size_t size = 0;
  check_encoder(lzma_stream_buffer_encode(filters.data(), LZMA_CHECK_CRC64, nullptr,
                                          reinterpret_cast<const std::uint8_t*>(plain.data()), plain.size(),
                                          reinterpret_cast<std::uint8_t*>(packed.data()), &size,
                                          packed.size()) == LZMA_OK);
  packed.resize(size);
  return packed;
}

std::string zstd_stream(std::string_view plain) {
  std::string packed = room_to_compress(plain);
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  check_encoder(context != nullptr);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  const std::size_t size =
      ZSTD_compress2(context.get(), packed.data(), packed.size(), plain.data(), plain.size());
  check_encoder(ZSTD_isError(size) == 0);
  packed.resize(size);
  return packed;
}

std::string plain_stream(std::string_view plain) { return std::string(plain); }

struct Encoder {
  std::string_view suffix;
  std::size_t piece_size;
  std::string (*encode)(std::string_view);
};

// In the order of Compression. A piece of bzip2 is a little less than a block, which runs of four expand.
constexpr std::array kEncoders{
    Encoder{"", std::size_t{1} << 20U, plain_stream}, Encoder{".gz", std::size_t{1} << 20U, gzip_stream},
    Encoder{".bz2", 880'000, bzip2_stream}, Encoder{".xz", std::size_t{4} << 20U, xz_stream},
    Encoder{".zst", std::size_t{4} << 20U, zstd_stream}};

}  // namespace

Compression compression_by_suffix(const std::filesystem::path& path) {
  const std::string suffix = path.extension().string();
  const auto found = std::ranges::find(kEncoders, suffix, &Encoder::suffix);
  return found == kEncoders.end() ? Compression::none : static_cast<Compression>(found - kEncoders.begin());
}

std::size_t piece_size(Compression compression) {
  return kEncoders.at(static_cast<std::size_t>(compression)).piece_size;
}

std::string compress_piece(Compression compression, std::string_view plain) {
  // libbz2 refuses a null pointer, even to no bytes.
  return kEncoders.at(static_cast<std::size_t>(compression)).encode(plain.empty() ? "" : plain);
}

}  // namespace xsift::output
