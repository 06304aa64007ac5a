// An NKey is base 32 of: a prefix (two bytes for a seed, one for a public key), 32 bytes of an Ed25519 key,
// and a CRC-16 of those, low byte first.

#include "messaging/nats/nkey.hpp"

#include <boost/crc.hpp>

#include <fstream>
#include <string_view>
#include <vector>

#include "messaging/nats/libnats.hpp"
#include "xsift/error.hpp"

namespace xsift::nats {
namespace {

using KeyBytes = std::vector<unsigned char>;

constexpr std::string_view kBase32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
constexpr std::size_t kSeedLetters = 58;
constexpr std::size_t kKeySize = 32;

// The same bits in groups of another size. Those left over are dropped.
KeyBytes regrouped(const KeyBytes& groups, unsigned from, unsigned to) {
  KeyBytes result;
  unsigned bits = 0;
  unsigned count = 0;
  for (const unsigned group : groups) {
    bits = (bits << from | group) & 0xFFFFU;
    for (count += from; count >= to; count -= to)
      result.push_back(static_cast<unsigned char>(bits >> (count - to) & ((1U << to) - 1)));
  }
  return result;
}

// This uses the OpenSSL that the client has loaded.
void derive_public_key(const unsigned char* seed, unsigned char* key) {
  constexpr int kEd25519 = 1087;
  void* (*make)(int, void*, const unsigned char*, std::size_t) = nullptr;
  int (*read)(const void*, unsigned char*, std::size_t*) = nullptr;
  void (*release)(void*) = nullptr;
  libnats_file().load(make, "EVP_PKEY_new_raw_private_key");
  libnats_file().load(read, "EVP_PKEY_get_raw_public_key");
  libnats_file().load(release, "EVP_PKEY_free");
  const Owned<void> pair(make(kEd25519, nullptr, seed, kKeySize), release);
  std::size_t size = kKeySize;
  if (!pair || read(pair.get(), key, &size) != 1) throw Error("NATS_NKEY: OpenSSL offers no Ed25519");
}

}  // namespace

std::string public_nkey(const std::string& seed_file) {
  std::ifstream file(seed_file);
  std::string word;
  while (file >> word) {
    if (word.size() != kSeedLetters || !word.starts_with("SU") ||
        word.find_first_not_of(kBase32) != std::string::npos) {
      continue;
    }
    KeyBytes digits;
    for (const char letter : word) digits.push_back(static_cast<unsigned char>(kBase32.find(letter)));
    KeyBytes key(1 + kKeySize);
    key[0] = static_cast<unsigned char>(kBase32.find('U') << 3U);
    derive_public_key(&regrouped(digits, 5, 8)[2], &key[1]);
    const unsigned sum = boost::crc<16, 0x1021, 0, 0, false, false>(key.data(), key.size());
    key.push_back(static_cast<unsigned char>(sum & 0xFFU));
    key.push_back(static_cast<unsigned char>(sum >> 8U));
    std::string text;
    for (const unsigned char digit : regrouped(key, 8, 5)) text += kBase32[digit];
    return text;
  }
  // The variable's value is not shown, in case it is the seed itself.
  throw Error("NATS_NKEY must name a readable file with a user's seed, which starts with SU");
}

}  // namespace xsift::nats
