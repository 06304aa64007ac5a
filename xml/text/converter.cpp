#include "xml/text/converter.hpp"

#include <iconv.h>

#include <cerrno>

namespace xsift::xml {
namespace {

static_assert(sizeof(wchar_t) == sizeof(char32_t), "iconv's WCHAR_T is taken to be UTF-32");

// Adds to the sequence's characters, and returns errno or 0. With no input, iconv gives what it held back.
int append_converted(void* handle, char** in, std::size_t* left, DecodedBytes& sequence) {
  char* out = reinterpret_cast<char*>(sequence.codes.data() + sequence.count);
  std::size_t room = (sequence.codes.size() - sequence.count) * sizeof(char32_t);
  const bool failed =
      iconv(static_cast<iconv_t>(handle), in, left, &out, &room) == static_cast<std::size_t>(-1);
  sequence.count = static_cast<std::uint8_t>(sequence.codes.size() - room / sizeof(char32_t));
  return failed ? errno : 0;
}

}  // namespace

void Converter::Closer::operator()(void* handle) const { iconv_close(static_cast<iconv_t>(handle)); }

std::optional<Converter> Converter::open(const std::string& name) {
  // To iconv an empty name is the locale's encoding, and a slash brings options that hide bad bytes.
  if (name.empty() || name.find('/') != std::string::npos) return std::nullopt;
  iconv_t handle = iconv_open("WCHAR_T", name.c_str());
  if (reinterpret_cast<std::intptr_t>(handle) == -1) return std::nullopt;
  Converter converter;
  converter.handle_.reset(handle);
  return converter;
}

void Converter::reset() { iconv(static_cast<iconv_t>(handle_.get()), nullptr, nullptr, nullptr, nullptr); }

DecodedBytes Converter::convert(std::string_view bytes) {
  std::array<char, kLongest> copy{};  // iconv wants bytes that are not const
  char* in = copy.data();
  std::size_t left = bytes.copy(copy.data(), copy.size());
  DecodedBytes sequence{DecodedBytes::Status::good, 0, 0, {}};
  const int error = append_converted(handle_.get(), &in, &left, sequence);
  sequence.size = static_cast<std::uint8_t>(in - copy.data());
  // Some converters move past the bytes that they refuse.
  if (error == EILSEQ && sequence.count == 0) return DecodedBytes::invalid(1);
  if (sequence.size == 0) return error == EINVAL ? DecodedBytes::incomplete() : DecodedBytes::invalid(1);
  return sequence;
}

DecodedBytes Converter::convert_alone(std::string_view bytes) {
  DecodedBytes sequence = convert(bytes);
  if (sequence.status != DecodedBytes::Status::good ||
      append_converted(handle_.get(), nullptr, nullptr, sequence) != 0)
    reset();
  return sequence;
}

}  // namespace xsift::xml
