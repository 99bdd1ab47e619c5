using Claw.Contract;

namespace Claw.Generators;

/// <summary>
/// Emits a record or union of edition 2: properties over numbered slots, and the line from which the runtime reads, writes and prints them.
/// </summary>
internal static class TabledModelEmitter
{
    public static string BasesOf(DeclaredType type, SourceFiles files)
    {
        var name = type switch
        {
            { Kind: TypeKind.Union } => "UnionModel",
            _ when type.Additional == TypeRef.Any => "OpenModel",
            _ => "TabledModel",
        };
        return $"{files.Support(name)}, ITabledModel<{type.Reference}>";
    }

    public static void Write(CodeWriter code, DeclaredType type, SourceFiles files, TextTable table)
    {
        var slot = 0;
        foreach (var property in type.Properties)
        {
            var modifier = property.Presence == Presence.Required ? "required " : "";
            WriteSlot(ModelDocs.OfProperty(code, type, property), modifier, property.PropertyType, property.Name);
            if (property.SpecifiedName is { } specified)
            {
                WriteSlot(ModelDocs.OfSpecified(code, property), "", TypeRef.Boolean, specified);
            }
        }

        if (type.Additional is { } additional && additional != TypeRef.Any)
        {
            WriteSlot(ModelDocs.OfAdditional(code), "", new MapOf(additional).OrNull, "AdditionalProperties");
        }

        var codecs = new CodecList();
        var number = table.AddModel(LineOf(type, table.Schemas, codecs));
        ModelEmitter
            .StartWriter(code)
            .Line(
                $"protected override {files.Support("ModelTable")} {ReservedNames.TableMethod}() => "
                    + $"new({files.Plan.Name}Schemas.Set, {number}{(codecs.IsEmpty ? "" : ", " + codecs.Expression)});"
            );

        // The base prints from the table. Without this, the compiler would write code that prints each property.
        ModelEmitter.StartWriter(code).Line("protected override bool PrintMembers(global::System.Text.StringBuilder builder) => false;");

        void WriteSlot(CodeWriter writer, string modifier, TypeRef held, string name)
        {
            var spelled = held.Spelled;
            writer.Line($"public {modifier}{spelled} {name} {{ get => ({spelled})this[{slot}]; init => this[{slot}] = value; }}");
            slot++;
        }
    }

    private static string LineOf(DeclaredType type, RuntimeSchemas schemas, CodecList codecs)
    {
        var json = new JsonText { MendsSurrogates = true }
            .Open('{')
            .Member("schema", schemas.KeyOf(type))
            .List("members", type.Properties, WriteMember)
            .List("skipped", type.Shape.Members.Where(member => member.Schema.IsContext).Select(member => member.Name));
        if (type.Additional is { } additional)
        {
            WriteCodec(json.Name("additional"), additional);
        }

        return json.Close('}').ToString();

        void WriteMember(JsonText line, PropertyPlan property)
        {
            var isTextEnum = property.Type.Declaration is { Kind: TypeKind.Enum } choice && choice.ValueType == TypeRef.Text;
            line.Open('{').Member("name", type.Kind == TypeKind.Union ? property.Name : property.WireName);
            WriteCodec(line.Name("codec"), property.Type.NotNull);
            line.Member("presence", property.Presence == Presence.Optional ? null : property.Presence.ToString())
                .Member("initial", property.Initial)
                .Flag("nullable", property.Type is NullableOf)
                .Flag("textEnum", isTextEnum)
                .Flag("readOnly", property.Schema.IsReadOnly)
                .Flag("writeOnly", property.Schema.IsWriteOnly)
                .Flag("secret", property.Schema.IsSecret)
                .Close('}');
        }

        JsonText WriteCodec(JsonText line, TypeRef held) =>
            held is BuiltIn known ? line.Text(known.CodecName) : line.Number(codecs.PlaceOf(held));
    }
}
