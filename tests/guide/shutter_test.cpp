#include "core/guide/shutter.h"

#include <gtest/gtest.h>

namespace ghostboard {
namespace {

TEST(Shutter, CapturesOnTheirWayEachKeepTheirOwnFlaw) {
  Shutter shutter;
  shutter.Fire({.parting_notice = "Out of reach", .unasked = true});
  shutter.Fire({.flaw = "blurred"});
  shutter.UndoLater();

  EXPECT_EQ(shutter.Oldest().flaw, "");
  EXPECT_EQ(shutter.Oldest().parting_notice, "Out of reach");
  EXPECT_EQ(shutter.OnStoreEnded(true), 0);

  EXPECT_EQ(shutter.Oldest().flaw, "blurred");
  EXPECT_FALSE(shutter.Oldest().unasked);
  EXPECT_EQ(shutter.OnStoreEnded(true), 1);
  EXPECT_FALSE(shutter.IsStoring());
}

}  // namespace
}  // namespace ghostboard
