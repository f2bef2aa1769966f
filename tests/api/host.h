#pragma once

#include <cfenv>
#include <clocale>
#include <cstdlib>
#include <locale>
#include <string>

// What a host program may have set, for the life of an object.
namespace dealii_raycast::testing
{
class TrapsOn
{
public:
  static constexpr int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;

  TrapsOn()
  {
    std::feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(traps);
  }
  TrapsOn(const TrapsOn &) = delete;
  TrapsOn &operator=(const TrapsOn &) = delete;
  ~TrapsOn() { fedisableexcept(traps); }
};

/// For streams, and for the C library if the build could make a German locale.
class DecimalComma
{
public:
  DecimalComma()
  {
    std::locale::global(std::locale(std::locale::classic(), new Punctuation));
#ifdef RAYCAST_LOCALES
    setenv("LOCPATH", RAYCAST_LOCALES, 1);
    std::setlocale(LC_NUMERIC, "de_DE");
#endif
  }
  DecimalComma(const DecimalComma &) = delete;
  DecimalComma &operator=(const DecimalComma &) = delete;
  ~DecimalComma()
  {
    std::locale::global(std::locale::classic());
  }

private:
  struct Punctuation : std::numpunct<char>
  {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
};
} // namespace dealii_raycast::testing
