#include "base/words.h"

#include <gtest/gtest.h>

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <random>

namespace dealii_raycast::detail
{
namespace
{
using Limits = std::numeric_limits<double>;

TEST(Words, NumbersAreReadWholeOrNotAtAll)
{
  EXPECT_EQ(to_number<double>(" +1.5e3\t"), 1500);
  EXPECT_EQ(to_number<double>("-.25"), -0.25);
  EXPECT_EQ(to_number<double>("5e-324"), Limits::denorm_min());
  EXPECT_EQ(to_number<double>("-inf"), -Limits::infinity());
  for (const char *text :
       {"", " ", "+", "+-1", "++1", "1,5", "1 2", "1e", "0x10", "\v1", "1e999", "1e-999"})
    EXPECT_EQ(to_number<double>(text), std::nullopt) << text;
  EXPECT_EQ(to_number<double>(std::string_view("1\0", 2)), std::nullopt);
  EXPECT_EQ(to_number<int>("+07"), 7);
  EXPECT_EQ(to_number<unsigned int>("-1"), std::nullopt);
  EXPECT_EQ(to_number<unsigned int>("4294967296"), std::nullopt);
}

TEST(Words, NumbersAreWrittenBriefly)
{
  EXPECT_EQ(to_text(1234567.0), "1.23457e+06");
  EXPECT_EQ(to_text(0.5, 3, Notation::fixed), "0.500");
  EXPECT_EQ(to_text(-Limits::max(), 30, Notation::fixed).size(), 1U + 309 + 1 + 30);
  EXPECT_EQ(to_exact_text(0.1), "0.1");
  EXPECT_EQ(to_exact_text(0.1 + 0.2), "0.30000000000000004");
  EXPECT_EQ(to_exact_text(-1200), "-1200");
  EXPECT_EQ(to_exact_text(1e-300), "1e-300");
  EXPECT_EQ(to_exact_text(Limits::infinity()), "inf");
}

TEST(Words, ExactTextIsReadBack)
{
  std::mt19937_64 random(1);
  for (int i = 0; i < 4000; ++i)
  {
    const std::uint64_t bits = random();
    double number = double(bits % 100000) * std::pow(10.0, i % 41 - 20);
    if (i % 2 == 0)
      std::memcpy(&number, &bits, sizeof number);
    if (std::isnan(number))
      continue;
    const std::string text = to_exact_text(number);
    ASSERT_EQ(to_number<double>(text), number) << text;
#ifdef __cpp_lib_to_chars
    std::array<char, 32> shortest{};
    std::to_chars(shortest.data(), shortest.data() + shortest.size(), number);
    ASSERT_EQ(text, shortest.data());
#endif
  }
}
} // namespace
} // namespace dealii_raycast::detail
