#include "tests/faults/failing_new.hpp"

#include <dlfcn.h>

#include <atomic>
#include <cstdlib>
#include <new>

namespace xsift::test {
namespace {

std::atomic<std::uint64_t> count = 0;
std::atomic<std::uint64_t> first_to_fail = 1;
std::atomic<std::uint64_t> last_to_fail = 0;

std::size_t largest_block() noexcept {
  const char* given = std::getenv("LARGEST_BLOCK");
  return given == nullptr ? 0 : std::strtoull(given, nullptr, 10);
}

// 0 is no limit, as it is for the allocations that come before the environment can be read.
const std::size_t kLargest = largest_block();

bool is_refused(std::size_t size) {
  const std::uint64_t number = count++;
  return (kLargest != 0 && size > kLargest) || (number >= first_to_fail && number <= last_to_fail);
}

void* allocate(std::size_t size) { return is_refused(size) ? nullptr : std::malloc(size); }

}  // namespace

Shortage::Shortage(std::uint64_t first, std::uint64_t last) {
  count = 0;
  first_to_fail = first;
  last_to_fail = last;
}

Shortage::~Shortage() { first_to_fail = UINT64_MAX; }

std::uint64_t Shortage::allocations() { return count; }

}  // namespace xsift::test

// The buffer of candidates grows by this.
extern "C" void* realloc(void* ptr, std::size_t size) noexcept {
  static const auto kReal = reinterpret_cast<void* (*)(void*, std::size_t)>(::dlsym(RTLD_NEXT, "realloc"));
  return xsift::test::is_refused(size) ? nullptr : kReal(ptr, size);
}

void* operator new(std::size_t size) {
  void* block = xsift::test::allocate(size);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}
void* operator new[](std::size_t size) { return operator new(size); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return xsift::test::allocate(size);
}
void* operator new[](std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return xsift::test::allocate(size);
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete[](void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }
void operator delete[](void* block, std::size_t /*size*/) noexcept { std::free(block); }
