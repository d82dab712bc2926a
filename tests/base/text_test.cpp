#include "core/base/text.h"

#include "core/target/target_spec.h"
#include "tests/support/fixtures.h"

namespace ghostboard {

TEST(Lengths, TakeEveryUnitAndADecimalComma) {
  EXPECT_DOUBLE_EQ(ParseLengthMm("3,5mm"), 3.5);
  EXPECT_DOUBLE_EQ(ParseLengthMm("2.5 CM"), 25);
  EXPECT_DOUBLE_EQ(ParseLengthMm("0.025m"), 25);
  EXPECT_DOUBLE_EQ(ParseLengthMm("500um"), 0.5);
  EXPECT_DOUBLE_EQ(ParseLengthMm("500µm"), 0.5);
  EXPECT_DOUBLE_EQ(ParseLengthMm("1in"), 25.4);
  for (const char* text : {"", "mm", "-3mm", "0mm", "nanmm", "1e999mm", "3ft", "1.2.3mm"}) {
    EXPECT_THAT(ErrorOf([&] { ParseLengthMm(text); }), HasSubstr("is not a length")) << text;
  }
}

TEST(Numbers, TakeOneSign) {
  EXPECT_EQ(ParseInteger("+5"), 5);
  EXPECT_EQ(ParseNumber("-0.5"), -0.5);
  EXPECT_EQ(ParseInteger("+-5"), std::nullopt);
}

TEST(TargetSpecs, AreTheSameHoweverTheyAreTyped) {
  const Target target = ParseTargetSpec("chess:9x6:3.5mm");
  EXPECT_EQ(target.PointCount(), 54);
  for (const char* spec : {"chess:9X6:3.5mm", "chess:9×6:3,5mm", " Chess:9 x 6: 3.5 mm"})
    EXPECT_EQ(ParseTargetSpec(spec), target) << spec;
  EXPECT_EQ(TargetSpec(target), "chess:9x6:3.5mm");
}

TEST(TargetSpecs, APitchWithoutAUnitAsksForOne) {
  EXPECT_THAT(ErrorOf([] { ParseTargetSpec("chess:9x6:25"); }),
              AllOf(HasSubstr("no unit"), HasSubstr("25mm")));
}

TEST(TargetSpecs, MalformedOnesSayWhatIsWanted) {
  for (const char* spec : {"", "chess", "chess:9x6", "board:9x6:25mm", "chess:9:25mm",
                           "chess:1x6:25mm", "chess:9x6000:25mm"}) {
    EXPECT_THAT(ErrorOf([&] { ParseTargetSpec(spec); }), HasSubstr("9x6")) << spec;
  }
}

TEST(Figures, FollowTheSigma) {
  EXPECT_EQ(WithSigma(83.3174, 0.0652), "83.317 ± 0.065");
  EXPECT_EQ(WithSigma(6636.4, 12.2), "6636 ± 12");
  EXPECT_EQ(Figures(0.000234, 2), "0.00023");
  EXPECT_EQ(Figures(1163.2, 2), "1163");
}

}  // namespace ghostboard
