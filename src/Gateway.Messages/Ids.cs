namespace Gateway.Messages;

/// <summary>The rule for gateway, patient and task ids, which keeps them safe as a topic level and as a file name.</summary>
public static class Ids
{
    public const string Rule = "1 to 64 letters, digits, '-', '_' or '.', starting with a letter or digit";

    public static bool IsValid(string? id) =>
        id is { Length: >= 1 and <= 64 }
        && char.IsAsciiLetterOrDigit(id[0])
        && id.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.');
}
