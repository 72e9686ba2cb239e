using System.Text;

namespace SvEir.Host.Reports;

/// <summary>Keeps users' text as text in HTML and SVG.</summary>
internal static class Markup
{
    public static string Escape(string text) => Printable(text)
        .Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;");

    /// <summary>Replaces what XML forbids, line breaks, and the marks that would reverse the text after them.</summary>
    public static string Printable(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }
        var printable = new StringBuilder();
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool hidden = Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF or (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069);
            printable.Append(hidden ? " " : rune.ToString());
        }
        return printable.ToString();
    }
}
