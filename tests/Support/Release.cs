using System.Text.Json.Nodes;

namespace Claw.Tests.Support;

/// <summary>What a release wrote and offered, as scripts/make-fixtures.sh recorded it in tests/Released.</summary>
internal sealed record Release(string Version)
{
    public const string Passphrase = "correct horse battery";

    public static TheoryData<string> Versions =>
        [.. Directory.GetDirectories(Repository.PathOf("tests/Released")).Select(Path.GetFileName)];

    public string PathOf(string name) => Repository.PathOf($"tests/Released/{Version}/{name}");

    public JsonNode Json(string name) => JsonNode.Parse(File.ReadAllText(PathOf(name)));
}
