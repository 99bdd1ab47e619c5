using System.Text.Json;
using System.Text.Json.Nodes;

namespace Claw.Runtime.Mcp;

internal static class JsonTexts
{
    /// <summary>Changes the names and texts of an object or an array in place.</summary>
    public static void Change(JsonNode? node, Func<string, string> change)
    {
        if (node is JsonArray items)
        {
            for (var index = 0; index < items.Count; index++)
            {
                if (Changed(items[index], change) is { } text)
                {
                    items[index] = text;
                }
            }
        }
        else if (node is JsonObject members)
        {
            foreach (var (index, (name, value)) in members.ToList().Index())
            {
                if (Changed(value, change) is { } text)
                {
                    members[name] = text;
                }

                Rename(members, index, name, change(name));
            }
        }
    }

    private static string? Changed(JsonNode? value, Func<string, string> change)
    {
        if (value?.GetValueKind() != JsonValueKind.String)
        {
            Change(value, change);
            return null;
        }

        var text = value.ToString();
        return change(text) is var changed && changed != text ? changed : null;
    }

    private static void Rename(JsonObject members, int index, string name, string changed)
    {
        if (changed == name)
        {
            return;
        }

        var value = members[name];
        members.RemoveAt(index);
        members.Insert(index, members.ContainsKey(changed) ? $"{changed} {Guid.NewGuid():N}" : changed, value);
    }
}
