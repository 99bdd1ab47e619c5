using System.Text;
using System.Text.Json;
using Claw.Runtime.AspNetCore;
using CsCheck;
using Microsoft.AspNetCore.Builder;
using Zoo;

namespace Claw.Runtime.Tests;

public class StubTests
{
    private const string Valid = """ "pin":"1234","animal":{"kind":"cat","name":"😀😀😀"} """;

    [Theory]
    [InlineData("{}", "/animal is required; /pin is required")]
    [InlineData("[]", "must be an object")]
    [InlineData("""{"pin":"1234\n","animal":{"kind":"yak"}}""", "/pin must match ^\\d{4}$; /animal/kind must be one of cat, owl")]
    [InlineData(
        """{"pin":"١٢٣٤","animal":{"kind":"cat","name":"Tommy","lives":0}}""",
        "/pin must match ^\\d{4}$; /animal/name must have at most 3 characters, and has 5; /animal/lives must be above 0"
    )]
    [InlineData(
        """{"pin":"1234","animal":{"kind":"owl","name":"a","span":0.35,"mood":"x"}}""",
        "/animal/span must be a multiple of 0.1; /animal/mood must be one of \"calm\", \"wild\""
    )]
    [InlineData(
        $$"""{{{Valid}},"cage":1.5,"note":1,"born":null}""",
        "/cage must be a string or an integer; /note must be a string; /born must be a string"
    )]
    [InlineData(
        $$"""{{{Valid}},"born":"2021-02-29","contact":"x","chip":"?"}""",
        "/born must be a date such as 2027-01-31; /contact must be an email address; /chip must be base64"
    )]
    [InlineData(
        $$"""{{{Valid}},"arrived":"2027-01-31T12:00:00"}""",
        "/arrived must be an RFC 3339 time with an offset, such as 2027-01-31T12:00:00Z"
    )]
    [InlineData(
        $$"""{{{Valid}},"toys":["a","a"],"meals":{"noon":3000000000} }""",
        "/toys must not repeat an item; /meals/noon must fit in 32 bits"
    )]
    [InlineData($$"""{{{Valid}},"toys":["a",1],"cage":1e999}""", "/toys/1 must be a string; /cage must be a string or an integer")]
    [InlineData($$"""{{{Valid}},"strict":{"a/b":2,"c":1} }""", "/strict/a~1b must be one of 1; /strict/c is not a known member")]
    [InlineData($$"""{{{Valid}},"keeper":{"name":"a","deputy":{} } }""", "/keeper/deputy/name is required")]
    [InlineData($$"""{{{Valid}},"anything":{"a":1,"a":2} }""", "has a member name twice in one object")]
    [InlineData($$"""{{{Valid}},"anything":"\ud800"}""", "has an unpaired surrogate in a string")]
    [InlineData("""{"pin":secret}""", "is not valid JSON (line 1, byte 8)")]
    [InlineData("", "is required, as application/json")]
    public async Task Each_fault_is_reported_at_its_pointer(string body, string expected)
    {
        await using var server = await new ZooHandlers { Admit = _ => throw new InvalidOperationException() }.StartAsync();

        var (status, problem) = await server.PostAsync("/animals", body);

        Assert.Equal(
            (400, "INVALID_REQUEST", "INVALID_REQUEST"),
            (status, problem.GetProperty("code").GetString(), problem.GetProperty("error").GetProperty("code").GetString())
        );
        Assert.Equal(
            expected,
            string.Join(
                "; ",
                problem
                    .GetProperty("errors")
                    .EnumerateArray()
                    .Select(fault => $"{fault.GetProperty("pointer")} {fault.GetProperty("detail")}".Trim())
            )
        );
    }

    [Fact]
    public async Task Input_past_a_limit_is_refused()
    {
        await using var server = await new ZooHandlers().StartAsync();

        Assert.Equal(413, (await server.PostAsync("/animals", new string(' ', 10_001))).Status);
        Assert.Contains(
            "deeper than 64",
            (await server.PostAsync("/animals", new string('[', 5_000))).Body.GetProperty("detail").GetString()
        );
        Assert.Contains("UTF-8", (await server.PostAsync("/animals", [(byte)'"', 0xFF, (byte)'"'])).Body.GetProperty("detail").GetString());
        Assert.Equal(415, (await server.PostAsync("/animals", $"{{{Valid}}}", "text/plain")).Status);
        Assert.Equal(400, (await server.PostAsync("/files/upload", "no boundary", "multipart/form-data")).Status);
    }

    [Fact]
    public async Task Read_only_members_are_not_taken_and_write_only_members_are_not_given()
    {
        Admission received = null;
        await using var server = await new ZooHandlers
        {
            Admit = admission => new() { Created = (received = admission) with { Id = ZooHandlers.Id } },
        }.StartAsync();

        var (status, reply) = await server.PostAsync("/animals", $$"""{{"\uFEFF"}}{{{Valid}},"id":"not even a UUID"}""");

        Assert.Equal((201, null, "1234"), (status, received.Id, received.Pin));
        Assert.Equal(["id", "animal"], reply.EnumerateObject().Select(member => member.Name));
    }

    [Fact]
    public async Task The_spellings_that_the_spec_tolerates_are_read()
    {
        await using var server = await new ZooHandlers().StartAsync(app =>
            app.Use(
                (context, next) =>
                {
                    context.Request.Headers.Authorization = "Bearer t";
                    return next(context);
                }
            )
        );

        Assert.Equal(
            """v 7 {"seatCount":2} {"seatCount":2} |||t""",
            (await server.PostAsync("/tickets", """{"visitor":"v","serial":"007","seat_count":"2"}""")).Body.GetString()
        );
        Assert.Equal(400, (await server.PostAsync("/tickets", """{"visitor":"v","serial":1,"seat_count":2,"seatCount":3}""")).Status);
        Assert.Equal(3, JsonElement.Parse(await server.GetAsync("/animals?page_size=3&offset=")).GetProperty("animals").GetArrayLength());
    }

    [Fact]
    public async Task A_failing_handler_gives_500_and_no_detail()
    {
        await using var server = await new ZooHandlers { Admit = _ => throw new InvalidOperationException("secret") }.StartAsync();

        var (status, problem) = await server.PostAsync("/animals", $"{{{Valid}}}");

        Assert.Equal((500, "INTERNAL_ERROR"), (status, problem.GetProperty("code").GetString()));
        Assert.DoesNotContain("secret", problem.GetRawText());
    }

    [Fact]
    public async Task Credentials_that_nothing_checks_stop_the_start()
    {
        var handlers = new ZooHandlers();

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() =>
            TestServer.StartAsync(app => app.MapZooApi(handlers, handlers, handlers, handlers))
        );

        Assert.Contains(nameof(StubOptions.Authorize), error.Message);
    }

    [Fact]
    public async Task No_damage_to_a_body_gives_500()
    {
        await using var server = await new ZooHandlers().StartAsync();
        var body =
            $$"""{{{Valid}},"cage":7,"meals":{"a":1},"toys":["x"],"born":"2020-01-01","arrived":"2027-01-31T12:00:00Z","chip":"AQI=","strict":{"a/b":1.0} }""";
        string[] pieces = ["\"", "\\", "\\ud83d", "null", "1e999999999999", "-0", "9999", "[", "{}", ",", ":", "é", "\0", ""];
        var random = PCG.Parse("0000ClawBody");

        for (var round = 0; round < 1_500; round++)
        {
            var (start, length) = ((int)random.Next((uint)body.Length - 4), (int)random.Next(4));
            var damaged = body.Remove(start, length).Insert(start, pieces[random.Next((uint)pieces.Length)]);
            Assert.True((await server.PostAsync("/animals", Encoding.UTF8.GetBytes(damaged))).Status is 201 or 400, damaged);
        }
    }
}
