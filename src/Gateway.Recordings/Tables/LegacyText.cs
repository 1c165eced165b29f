using System.Text;
using System.Text.RegularExpressions;

namespace Gateway.Recordings.Tables;

/// <summary>
/// Text that was saved in a legacy code page, which a file does not name. Each byte that is no UTF-8 is kept as a mark until
/// the text is used. Windows-1252 gives every byte a letter of its own, so reading marks by it never makes two names one.
/// </summary>
internal static partial class LegacyText
{
    public const string Advice = "Save it as UTF-8 (in Excel, \"CSV UTF-8\").";

    // A byte's mark is this plus the byte, among the characters that Unicode leaves to private use.
    private const char MarkBase = '\uF700', FirstMark = '\uF780', LastMark = '\uF7FF', Lost = '\uFFFD';

    private static readonly Lazy<Encoding> Western = new(() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!);

    /// <summary>UTF-8 that gives a mark for each other byte.</summary>
    public static Encoding MarkingUtf8 { get; } = Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Marks());

    /// <summary>It has marks, or letters that were lost before.</summary>
    public static bool IsIn(string text) => text.Contains(Lost) || text.AsSpan().ContainsAnyInRange(FirstMark, LastMark);

    /// <summary>With its marks read as Windows-1252. Null if it has lost letters, or looks like another script.</summary>
    public static string? AsWestern(string text) => OtherScript().IsMatch(text)
        ? null
        : Mark().Replace(text, mark => Western.Value.GetString([(byte)(mark.Value[0] - MarkBase)]));

    /// <summary>The same, or else with U+FFFD for each mark.</summary>
    public static string Readable(string text) => AsWestern(text) ?? Mark().Replace(text, Lost.ToString());

    /// <summary>The warning for text that <see cref="AsWestern"/> has read.</summary>
    public static string Assumed(string text) =>
        $"'{TextTable.Excerpt(text)}' is not in UTF-8, and was read as Windows-1252. If its letters are wrong: {Advice}";

    /// <summary>What to say of text that it cannot read.</summary>
    public static string Unreadable(string text) =>
        $"'{TextTable.Excerpt(text).Replace(Lost, '?')}' has letters in a legacy code page, such as Windows-1251, GBK or "
        + $"Shift JIS, and the file does not say which encoding it has. {Advice}";

    [GeneratedRegex(@"[\uF780-\uF7FF]")]
    private static partial Regex Mark();

    /// <summary>
    /// Western words have at most two accented letters running, and plain ones beside them; A0 is only a space. The bytes named
    /// first are none of their letters, but begin many Japanese ones.
    /// </summary>
    [GeneratedRegex(@"[\uFFFD\uF781-\uF783\uF78D\uF78F\uF790\uF79D]|[\uF780-\uF7FF-[\uF7A0]]{3}"
        + @"|(?<![A-Za-z\uF7A0])[\uF780-\uF7FF-[\uF7A0]]{2}(?![A-Za-z\uF7A0])")]
    private static partial Regex OtherScript();

    private sealed class Marks : DecoderFallback
    {
        // The most of a letter of UTF-8 that can come without its end.
        public override int MaxCharCount => 3;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new MarkBuffer();
    }

    private sealed class MarkBuffer : DecoderFallbackBuffer
    {
        private byte[] _bytes = [];
        private int _next;

        public override int Remaining => _bytes.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (_bytes, _next) = (bytesUnknown, 0);
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? (char)(MarkBase + _bytes[_next++]) : '\0';

        public override bool MovePrevious()
        {
            if (_next == 0) return false;
            _next--;
            return true;
        }
    }
}
