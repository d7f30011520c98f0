package page

import "testing"

func TestFillReplacesOnlyItsPlace(t *testing.T) {
	const other = "<!-- bench: cases purego -->\nkept\n<!-- bench: end -->\n"
	text := other + "<!-- bench: cases -->\nold\n<!-- bench: end -->\nafter\n"
	want := other + "<!-- bench: cases -->\n\n| a | b |\n| --- | ---: |\n| 0.0123 | 1235 |\n\n<!-- bench: end -->\nafter\n"
	for range 2 {
		var err error
		text, err = Fill(text, "cases", Table{{"a", "b"}, {Number(0.012345), Number(1234.6)}}.String())
		if err != nil || text != want {
			t.Fatalf("got %q, %v; want %q", text, err, want)
		}
	}
}

func TestFillRefusesBrokenMarks(t *testing.T) {
	for _, text := range []string{"", "<!-- bench: end -->", "<!-- bench: a -->", "<!-- bench: a --> prose <!-- bench: b --><!-- bench: end -->"} {
		if _, err := Fill(text, "a", "new"); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
