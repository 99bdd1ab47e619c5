using System.Globalization;
using System.Text.Json;
using Reported.Aspnet10Numbers;
using Reported.DateTimeReplies;
using Reported.ExternalDiscriminator;
using Reported.IntegerEnumNames;
using Reported.OneOrMany;
using Enums = Reported.IntegerEnumNames;
using External = Reported.ExternalDiscriminator;
using Many = Reported.OneOrMany;
using Numbers = Reported.Aspnet10Numbers;
using Times = Reported.DateTimeReplies;

namespace Claw.Runtime.Tests.Reports;

public class TypeTests : ReportedTest
{
    [Fact]
    public async Task A_number_that_may_be_quoted_is_a_plain_number()
    {
        var client = new Numbers.TestClient(await ServeAsync(app => app.MapTestApi(Echo<Numbers.ITestHandler>())));
        int height = (await client.SaveAsync(7, new() { Height = 21, Flow = 0.5 })).Height;

        Assert.Equal(21, height);
        Assert.Equal(
            """{"height":21,"flow":0.5}""",
            (await Server.PostAsync("/x/7", """{"height":"21","flow":"5e-1"}""")).Body.GetRawText()
        );
        Assert.Equal(400, (await Server.PostAsync("/x/7", """{"height":"99999999999"}""")).Status);
        Assert.Equal(
            21,
            (await new Numbers.TestClient(await AnswerAsync("""{"height":"21","flow":null}""")).SaveAsync(7, new() { Height = 1 })).Height
        );
    }

    [Fact]
    public async Task An_integer_enum_has_its_names_and_a_stub_refuses_other_numbers()
    {
        var client = new Enums.TestClient(await ServeAsync(app => app.MapTestApi(Echo<Enums.ITestHandler>())));

        Assert.Equal("""{"level":2}""", (await client.SaveAsync(new() { Level = Level.High })).ToJson());
        Assert.Equal(400, (await Assert.ThrowsAsync<Enums.TestException>(() => client.SaveAsync(new() { Level = 9 }))).Status);
        Assert.Equal("Low Mid 9", $"{Level.Low} {new Level(1)} {JsonModel.Parse<Level>("9")}");
    }

    [Theory]
    [InlineData("2026-03-01T10:00:00.123456789Z", "2026-03-01T10:00:00.1234567+00:00", 200)]
    [InlineData("2026-03-01t10:00:00z", "2026-03-01T10:00:00.0000000+00:00", 200)]
    [InlineData("2016-12-31T23:59:60Z", "2016-12-31T23:59:59.9999999+00:00", 200)]
    [InlineData("2016-12-31T15:59:60.5-08:00", "2016-12-31T15:59:59.9999999-08:00", 200)]
    [InlineData("2026-03-01T23:00:00+23:00", "2026-03-01T00:00:00.0000000+00:00", 200)]
    [InlineData("0001-01-01T00:00:00+01:00", "0001-01-01T01:00:00.0000000+01:00", 200)]
    [InlineData("0000-02-29T00:00:00Z", "0001-01-01T00:00:00.0000000+00:00", 200)]
    [InlineData("9999-12-31T23:59:59.99999999999999999999-00:00", "9999-12-31T23:59:59.9999999+00:00", 200)]
    [InlineData("2026-03-01T10:00:00", "2026-03-01T10:00:00.0000000+00:00", 400)]
    [InlineData("2026-03-01T10:00:00+0000", "2026-03-01T10:00:00.0000000+00:00", 400)]
    public async Task A_client_reads_every_time_and_a_stub_takes_those_of_rfc_3339(string written, string read, int status)
    {
        var json = $$"""{"at":"{{written}}"}""";
        var stamp = await new Times.TestClient(await AnswerAsync(json)).SaveAsync();
        await ServeAsync(app => app.MapTestApi(Echo<Times.ITestHandler>()));

        Assert.Equal(
            (read, status),
            (stamp.At.Value.ToString("O", CultureInfo.InvariantCulture), (await Server.PostAsync("/x", json)).Status)
        );
    }

    [Fact]
    public async Task A_mapping_to_another_file_gives_a_subtype_that_sets_its_own_discriminator()
    {
        var client = new External.TestClient(await ServeAsync(app => app.MapTestApi(Echo<External.ITestHandler>())));

        var vessel = await client.SaveAsync(new Tug { Pull = 40 });

        Assert.Equal(("""{"kind":"tug","pull":40}""", 40, null), (vessel.ToJson(), vessel.AsTug().Pull, vessel.AsFerry()));
        Assert.Equal(
            "/pull",
            (await Server.PostAsync("/x", """{"kind":"tug"}""")).Body.GetProperty("errors")[0].GetProperty("pointer").GetString()
        );
    }

    [Theory]
    [InlineData("""{"cargo":{"id":"a"},"owner":{"name":"n","vat":"v"},"size":"7"}""", "Box Firm Text")]
    [InlineData("""{"cargo":[{"id":"a"}],"owner":{"name":"n","born":1},"size":7}""", "List Person Integer")]
    public async Task A_union_reads_as_the_case_that_fits(string json, string cases)
    {
        var load = await new Many.TestClient(await AnswerAsync(json)).SaveAsync();

        Assert.Equal(json, load.ToJson());
        Assert.Equal(
            cases,
            $"{(load.Cargo.BoxList is null ? "Box" : "List")} {(load.Owner.Firm is null ? "Person" : "Firm")} "
                + $"{(load.Size.Integer is null ? "Text" : "Integer")}"
        );
    }

    [Fact]
    public async Task An_any_of_with_two_cases_loses_neither_and_a_one_of_refuses_two()
    {
        var client = new Many.TestClient(await ServeAsync(app => app.MapTestApi(Echo<Many.ITestHandler>())));

        var contact = (
            await client.SaveAsync(
                new()
                {
                    Contact = new()
                    {
                        Mail = new() { MailValue = "m" },
                        Phone = new() { PhoneValue = "p" },
                    },
                }
            )
        ).Contact;

        Assert.Equal(("m", "p"), (contact.Mail.MailValue, contact.Phone.PhoneValue));
        Assert.Equal("""{"mail":"m","phone":"q"}""", (contact with { Phone = contact.Phone with { PhoneValue = "q" } }).ToJson());
        Assert.Throws<InvalidOperationException>(() =>
            new Load
            {
                Cargo = new() { Box = new(), BoxList = [] },
            }.ToJson()
        );
    }

    [Fact]
    public void Records_with_equal_lists_maps_and_unknown_members_are_equal()
    {
        const string Json = """{"name":"a","crew":["b"],"notes":{"x":["y"],"z":[]},"more":{"n":1}}""";
        var (one, other) = (JsonModel.Parse<Reported.Kinds.Boat>(Json), JsonModel.Parse<Reported.Kinds.Boat>(Json));

        Assert.Single(new HashSet<Reported.Kinds.Boat> { one, other, other with { Crew = new List<string> { "b" } } });
        Assert.All(["\"b\"", "\"y\"", "1"], value =>
            Assert.True(one != JsonModel.Parse<Reported.Kinds.Boat>(Json.Replace(value, "\"c\"")))
        );
    }

    [Theory]
    [InlineData("<html>Sign in</html>")]
    [InlineData("""{"name":5}""")]
    public async Task An_unreadable_replys_exception_keeps_its_status_and_body(string body)
    {
        var client = new Reported.Kinds.TestClient(await AnswerAsync(body, status: 203));

        var failure = (await Assert.ThrowsAsync<Reported.Kinds.TestException>(() => client.ReadBoatAsync(1))).Failure;

        Assert.Equal(
            ("INVALID_RESPONSE", 203, body),
            (failure.Code, failure.Status, System.Text.Encoding.UTF8.GetString(failure.Body.Span))
        );
    }
}
