using System.Text.Json;
using Claw.Cli.Output;

namespace Claw.Cli.Tests.Output;

public sealed class OutputTests
{
    [Theory]
    [InlineData("tide", 4)]
    [InlineData("Q4 市场", 7)]
    [InlineData("ｔｉｄｅ", 8)]
    [InlineData("cafe\u0301", 4)]
    [InlineData("\U00020BB7", 2)]
    [InlineData("🌊", 2)]
    [InlineData("👨\u200D👩\u200D👧", 2)]
    public void Text_is_measured_in_cells(string text, int cells) => Assert.Equal(cells, Cells.Of(text));

    [Fact]
    public void Chinese_lines_up() =>
        Assert.Equal(
            ["a   市场分析      5", "b   Tide tea    120"],
            Show("""{"rows":[{"id":"a","title":"市场分析","price":5},{"id":"b","title":"Tide tea","price":120}]}""", null).Skip(1).Take(2)
        );

    [Fact]
    public void A_narrow_table_cuts_prose_and_leaves_columns_out_but_keeps_ids_whole()
    {
        var view = new ReplyView(["/rows/*/title"], 50);
        var row = new
        {
            id = new string('i', 20),
            title = new string('市', 40),
            seller = new string('s', 54),
        };

        Assert.Equal($"{row.id}  {new string('市', 13)}…", view.Lines(JsonSerializer.SerializeToElement(new { rows = new[] { row } }))[1]);
        Assert.Equal(["seller"], view.LeftOut);
    }

    [Fact]
    public void Rows_that_cannot_be_looked_up_are_shown_whole() =>
        Assert.Contains($"title   {new string('t', 90)}", Show($$"""{"rows":[{"rating":5,"title":"{{new string('t', 90)}}"}]}""", 40));

    [Fact]
    public void A_line_break_cannot_forge_a_field() =>
        Assert.Equal(["title  a", "       price  1", "price  9"], Show("""{"title":"a\nprice  1","price":9}""", null));

    [Theory]
    [InlineData('\e')]
    [InlineData('\a')]
    [InlineData('\r')]
    [InlineData('\x7F')]
    [InlineData('\x9B')]
    [InlineData('\u202E')]
    [InlineData('\u2066')]
    public void No_view_lets_a_control_character_through(char control)
    {
        var text = $"a{control}[2J";
        var inner = new Dictionary<string, object> { [text] = text, ["list"] = new object[] { text, 1 } };
        var reply = JsonSerializer.SerializeToElement(
            new
            {
                rows = new[]
                {
                    new
                    {
                        id = text,
                        title = text,
                        tags = new[] { text },
                        inner,
                    },
                },
                text,
                inner,
            }
        );

        Assert.DoesNotContain(control, string.Concat(Show(reply.GetRawText(), 200)) + Terminal.Json(reply) + Terminal.PrintableLines(text));
        Assert.True(JsonElement.DeepEquals(reply, JsonElement.Parse(Terminal.Json(reply))));
    }

    private static List<string> Show(string json, int? width) =>
        new ReplyView(["/rows/*/title", "/title"], width).Lines(JsonElement.Parse(json));
}
