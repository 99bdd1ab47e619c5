using System.Text.Json.Nodes;

namespace Claw.Markets.Server.Tests.Harness;

internal static class JsonAssert
{
    /// <summary>Later versions may add members to a reply, but not change or drop one.</summary>
    public static void Has(JsonNode expected, JsonNode actual, string path = "")
    {
        switch (expected, actual)
        {
            case (JsonObject members, JsonObject):
                members.ToList().ForEach(member => Has(member.Value, actual[member.Key], $"{path}/{member.Key}"));
                break;
            case (JsonArray items, JsonArray actualItems) when items.Count == actualItems.Count:
                items.Index().ToList().ForEach(entry => Has(entry.Item, actualItems[entry.Index], $"{path}/{entry.Index}"));
                break;
            default:
                Assert.True(
                    JsonNode.DeepEquals(expected, actual),
                    $"{path} was {expected?.ToJsonString()}, and is {actual?.ToJsonString()}."
                );
                break;
        }
    }
}
