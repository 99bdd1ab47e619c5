using System.Reflection;
using System.Text.Json;
using Zoo;

namespace Claw.Runtime.Tests;

public class ModelTests
{
    private const string Cat = """{"kind":"cat","name":"Tom"}""";

    [Theory]
    [InlineData("""{"animal":{"kind":"cat","name":"Tom","mood":"sleepy","claws":[1,{"a":null}]},"new":1e400}""")]
    [InlineData("""{"animal":{"kind":"yak","horns":2}}""")]
    [InlineData($$"""{"animal":{{Cat}},"note":null,"cage":7,"anything":null}""")]
    [InlineData(
        $$"""{"animal":{{Cat}},"note":"好","cage":"7","born":"2020-02-29","arrived":"2027-01-31T12:00:00.5+08:00","chip":"AQI="}"""
    )]
    [InlineData(
        $$$"""{"animal":{{{Cat}}},"keeper":{"name":"a","deputy":{"name":"b"}},"arrived":"2027-01-31T12:00:00Z","meals":{"noon":2}}"""
    )]
    public void What_is_read_is_written_back(string json) => Assert.Equal(json, JsonModel.Parse<Admission>(json).ToJson());

    [Fact]
    public void Absent_and_null_are_told_apart()
    {
        var absent = JsonModel.Parse<Admission>($$"""{"animal":{{Cat}}}""");

        Assert.False(absent.NoteSpecified);
        Assert.True(JsonModel.Parse<Admission>($$"""{"animal":{{Cat}},"note":null}""").NoteSpecified);
        Assert.EndsWith("\"note\":null}", (absent with { Note = null }).ToJson());
    }

    [Fact]
    public void A_default_is_seen_and_not_sent()
    {
        var cat = JsonModel.Parse<Cat>(Cat);

        Assert.Equal((Named.MoodValue.Calm, false, Cat), (cat.Mood, cat.MoodSpecified, cat.ToJson()));
    }

    [Fact]
    public void A_union_takes_the_case_that_its_discriminator_or_its_kind_names()
    {
        var admission = JsonModel.Parse<Admission>("""{"animal":{"kind":"owl","name":"Hoo","span":1.5},"cage":7}""");

        Assert.Equal((1.5, null, 7, null), (admission.Animal.Owl.Span, admission.Animal.Cat, admission.Cage.Integer, admission.Cage.Text));
    }

    [Fact]
    public void A_base_converts_to_the_subtype_that_it_is()
    {
        Named named = new Cat
        {
            Kind = "cat",
            Name = "Tom",
            Lives = 9,
        };

        Assert.Equal(9, named.AsCat().Lives);
        Assert.Null(named.AsOwl());
    }

    [Fact]
    public void A_missing_required_member_is_named() =>
        Assert.Equal(
            "Point lacks its required member 'y'.",
            Assert.Throws<JsonException>(() => JsonModel.Parse<Point>("""{"x":1}""")).Message
        );

    [Fact]
    public void Validate_reports_by_pointer() =>
        Assert.Equal(
            [new("/name", "must not be empty"), new("/lives", "must be below 10")],
            new Cat
            {
                Kind = "cat",
                Name = "",
                Lives = 10,
            }.Validate()
        );

    [Fact]
    public void A_password_is_not_printed()
    {
        Assert.DoesNotContain("4711", new Admission { Animal = JsonModel.Parse<Animal>(Cat), Pin = "4711" }.ToString());
        Assert.DoesNotContain("4711", new ZooContext { Visitor = "4711" }.ToString());
    }

    [Fact]
    public void JsonSerializer_gives_the_wire_form() =>
        Assert.Equal(Cat, JsonSerializer.Serialize(JsonSerializer.Deserialize<Animal>(Cat)));

    [Fact]
    public void Deprecated_is_obsolete() =>
        Assert.NotNull(typeof(ZooClient).GetMethod("BetaAsync").GetCustomAttribute<ObsoleteAttribute>());

    [Fact]
    public void A_filter_keeps_only_its_operations_and_what_they_need()
    {
        Assert.Equal(
            ["plain", "beta", "files.form", "files.upload", "files.copy", "files.shout"],
            ZooFiles.ZooFilesOperations.All.Select(operation => operation.Id)
        );
        Assert.Null(typeof(ZooFiles.Point).Assembly.GetType("ZooFiles.Animal"));
    }

    [Fact]
    public void A_lifecycle_holds_the_moves_of_operations_and_timers()
    {
        var buying = Assert.Single(ZooOperations.TicketsBuy.Transitions);

        Assert.Equal((ZooLifecycles.Ticket, "sold", "visitor"), (buying.Lifecycle, buying.To, buying.By[0]));
        Assert.Equal("expired", ZooLifecycles.TicketEndOfDay.To);
    }
}
