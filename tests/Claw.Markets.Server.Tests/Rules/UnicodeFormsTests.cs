using System.Text;

namespace Claw.Markets.Server.Tests.Rules;

public class UnicodeFormsTests
{
    [SkippableTheory]
    [InlineData("NFKD", NormalizationForm.FormKD)]
    [InlineData("NFC", NormalizationForm.FormC)]
    public void Icu_itself_gives_what_dotnet_gives(string name, NormalizationForm form)
    {
        Repository.Require(OperatingSystem.IsLinux(), "only Linux has ICU under this name");
        var normalize = UnicodeForms.FindInIcu(name);
        var all = Enumerable.Range(0, 0x30000).Where(code => Rune.IsValid(code) && code != 0xFFFE).Select(char.ConvertFromUtf32);

        // U+FDFA alone grows eighteenfold.
        Assert.All([.. all.Chunk(500).Select(letters => string.Concat(letters)), "", "\uFDFA", "e\u0301\u1112\u1161\u11AB"], text =>
            Assert.Equal(text.Normalize(form), normalize(text))
        );
    }
}
