using Claw.Contract;

namespace Claw.Generators;

/// <summary>Writes the documentation of a model's properties, which is the same in both editions.</summary>
internal static class ModelDocs
{
    public static CodeWriter OfProperty(CodeWriter code, DeclaredType owner, PropertyPlan property) =>
        owner.Kind == TypeKind.Union
            ? code.Docs(property.Schema.Description ?? "Set when the value is this case.")
            : code.Docs(property.Schema.Description, property.Schema.IsDeprecated);

    public static CodeWriter OfSpecified(CodeWriter code, PropertyPlan property) =>
        code.Docs($"Whether {property.Name} is in the JSON. Setting {property.Name} sets this.");

    public static CodeWriter OfAdditional(CodeWriter code) =>
        code.Docs("The members that the spec does not name. They are written back as they came.");
}
