using System.Text.Json.Nodes;

namespace Claw.Markets.Server.Tests.Harness;

/// <summary>An HTTP reply. Indexing it reads a member, such as reply["listings.0.id"], as text.</summary>
public sealed record Reply(int Status, string Text, HttpResponseMessage Message)
{
    public JsonNode Json => field ??= JsonNode.Parse(Text);

    public bool Succeeded => Status < 300;

    public string Code => this["code"];

    public string this[string path] => At(path)?.ToString();

    public JsonNode At(string path) =>
        path.Split('.').Aggregate(Json, (node, step) => int.TryParse(step, out var index) ? node?[index] : node?[step]);

    public long Number(string path) => At(path).GetValue<long>();

    /// <summary>One member of each item of a list.</summary>
    public string[] Each(string list, string member) => [.. At(list).AsArray().Select(item => item[member]?.ToString())];
}

public static class ReplyAssertions
{
    public static async Task<Reply> Ok(this Task<Reply> call)
    {
        var reply = await call;
        Assert.True(reply.Succeeded, $"{reply.Status} {reply.Text}");
        return reply;
    }

    public static async Task<string> Get(this Task<Reply> call, string member) => (await call.Ok())[member];

    /// <summary>Also checks the form that every refusal has.</summary>
    public static async Task<Reply> Refused(this Task<Reply> call, int status, string code)
    {
        var reply = await call;
        Assert.True((reply.Status, reply.Code) == (status, code), $"Expected {status} {code}, got {reply.Status} {reply.Text}");
        Assert.Equal("application/problem+json", reply.Message.Content.Headers.ContentType.MediaType);
        Assert.Equal(code, reply["error.code"]);
        return reply;
    }

    public static async Task Invalid(this Task<Reply> call, params string[] pointers) =>
        Assert.Equal(pointers.Order(), (await call.Refused(400, "INVALID_REQUEST")).Each("errors", "pointer").Order());
}
