using System.Runtime.InteropServices;
using System.Text;

namespace Claw.Markets.Server;

/// <summary>Unicode normalization by .NET or, where that runs without globalization, by the system's ICU itself.</summary>
internal static class UnicodeForms
{
    private static readonly Lazy<(nint Library, int Version)?> Icu = new(LoadIcu);
    private static readonly Func<string, string>? Decomposer = Find(NormalizationForm.FormKD, "NFKD");
    private static readonly Func<string, string>? Composer = Find(NormalizationForm.FormC, "NFC");

    private delegate nint GetInstance(ref int status);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl, CharSet = CharSet.Unicode)]
    private delegate int Normalize(nint instance, string source, int length, [Out] char[] target, int capacity, ref int status);

    public static bool AreAvailable => Decomposer is not null && Composer is not null;

    /// <summary>Form KD.</summary>
    public static string Decompose(string text) => Decomposer!(text);

    /// <summary>Form C.</summary>
    public static string Compose(string text) => Composer!(text);

    internal static Func<string, string>? FindInIcu(string form)
    {
        if (
            Icu.Value is not var (library, version)
            || !NativeLibrary.TryGetExport(library, $"unorm2_get{form}Instance_{version}", out var getInstance)
            || !NativeLibrary.TryGetExport(library, $"unorm2_normalize_{version}", out var address)
        )
        {
            return null;
        }

        var status = 0;
        var instance = Marshal.GetDelegateForFunctionPointer<GetInstance>(getInstance)(ref status);
        var normalize = Marshal.GetDelegateForFunctionPointer<Normalize>(address);
        return status > 0 ? null : text => Apply(normalize, instance, text, capacity: (2 * text.Length) + 1);
    }

    // ICU's file and functions are named after its version.
    private static (nint Library, int Version)? LoadIcu()
    {
        for (var version = 110; version >= 60; version--)
        {
            if (
                NativeLibrary.TryLoad($"libicuuc.so.{version}", out var library)
                && NativeLibrary.TryGetExport(library, $"unorm2_normalize_{version}", out _)
            )
            {
                return (library, version);
            }
        }

        return null;
    }

    private static Func<string, string>? Find(NormalizationForm form, string icuName) =>
        DotNetNormalizes() ? text => text.Normalize(form) : FindInIcu(icuName);

    private static bool DotNetNormalizes()
    {
        try
        {
            return "\uFF21".Normalize(NormalizationForm.FormKD) == "A";
        }
        catch (PlatformNotSupportedException)
        {
            return false;
        }
    }

    private static string Apply(Normalize normalize, nint instance, string text, int capacity)
    {
        var (target, status) = (new char[capacity], 0);
        var length = normalize(instance, text, text.Length, target, capacity, ref status);
        if (length > capacity)
        {
            return Apply(normalize, instance, text, length);
        }

        return status > 0
            ? throw new InvalidOperationException($"ICU could not normalize a text: error {status}.")
            : new(target, 0, length);
    }
}
