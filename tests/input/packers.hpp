// Compressed data for tests, made by each format's own library at a quick setting.
#pragma once

#include <bzlib.h>
#include <gtest/gtest.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>

namespace xsift::test {

inline void flip_bit(std::string& bytes, std::size_t bit) {
  bytes[bit / 8] = static_cast<char>(static_cast<unsigned char>(bytes[bit / 8]) ^ (1U << (bit % 8)));
}

// They pack to between a quarter and a third of their size.
inline std::string numbered_records(std::size_t size) {
  std::mt19937 random(1);
  std::string text;
  while (text.size() < size) text += "<e n='" + std::to_string(random()) + "'/>\n";
  return text;
}

inline std::string room_to_pack(std::string_view text) { return std::string(text.size() * 2 + 10'000, '\0'); }

// Bare data, or with `window_bits` of 31 a gzip member.
inline std::string as_deflate(std::string text, int level = 1, int strategy = Z_DEFAULT_STRATEGY,
                              int window_bits = -15) {
  std::string packed = room_to_pack(text);
  z_stream stream{};
  EXPECT_EQ(deflateInit2(&stream, level, Z_DEFLATED, window_bits, 8, strategy), Z_OK);
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  EXPECT_EQ(deflate(&stream, Z_FINISH), Z_STREAM_END);
  deflateEnd(&stream);
  return packed.substr(0, stream.total_out);
}

inline std::string as_gzip(const std::string& text) { return as_deflate(text, 1, Z_DEFAULT_STRATEGY, 31); }

// Its blocks hold 100 kB before their runs are expanded.
inline std::string as_bzip2(const std::string& text) {
  std::string packed = room_to_pack(text);
  auto size = static_cast<unsigned>(packed.size());
  EXPECT_EQ(BZ2_bzBuffToBuffCompress(packed.data(), &size, const_cast<char*>(text.data()),
                                     static_cast<unsigned>(text.size()), 1, 0, 0),
            BZ_OK);
  return packed.substr(0, size);
}

inline std::string as_zstd(const std::string& text) {
  std::string packed = room_to_pack(text);
  ZSTD_CCtx* const context = ZSTD_createCCtx();
  ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
  const std::size_t size = ZSTD_compress2(context, packed.data(), packed.size(), text.data(), text.size());
  ZSTD_freeCCtx(context);
  EXPECT_EQ(ZSTD_isError(size), 0U);
  return packed.substr(0, size);
}

// One stream of blocks of this size. Their headers state their sizes if `sized`, as those of `xz -T0` do.
inline std::string as_xz(std::string_view text, std::size_t block_size, bool sized,
                         lzma_check check = LZMA_CHECK_CRC64) {
  lzma_options_lzma options{.mode = LZMA_MODE_FAST, .mf = LZMA_MF_HC3};
  lzma_lzma_preset(&options, 0);
  options.dict_size = LZMA_DICT_SIZE_MIN;
  const std::array filters{lzma_filter{LZMA_FILTER_LZMA2, &options}, lzma_filter{LZMA_VLI_UNKNOWN, nullptr}};
  lzma_mt threading{};
  threading.threads = 1;
  threading.block_size = block_size;
  threading.filters = filters.data();
  threading.check = check;
  lzma_stream stream{};
  EXPECT_EQ(sized ? lzma_stream_encoder_mt(&stream, &threading)
                  : lzma_stream_encoder(&stream, filters.data(), check),
            LZMA_OK);
  std::string packed = room_to_pack(text);
  stream.next_in = reinterpret_cast<const std::uint8_t*>(text.data());
  stream.next_out = reinterpret_cast<std::uint8_t*>(packed.data());
  stream.avail_out = packed.size();
  for (bool last = false; !last;) {
    stream.avail_in = std::min<std::size_t>(block_size, text.size() - stream.total_in);
    last = stream.total_in + stream.avail_in == text.size();
    EXPECT_EQ(lzma_code(&stream, last ? LZMA_FINISH : LZMA_FULL_FLUSH), LZMA_STREAM_END);
  }
  packed.resize(stream.total_out);
  lzma_end(&stream);
  return packed;
}

// A member or stream for each stretch of this size.
inline std::string in_a_row(std::string (*pack)(const std::string&), const std::string& text,
                            std::size_t size) {
  std::string packed;
  for (std::size_t at = 0; at < text.size(); at += size) packed += pack(text.substr(at, size));
  return packed;
}

}  // namespace xsift::test
