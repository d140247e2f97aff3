namespace Composable;

/// <summary>Words that spaces or tabs separate.</summary>
internal static class Tokens
{
    public static bool IsSpace(byte letter) => letter is (byte)' ' or (byte)'\t';

    /// <summary>Takes the first word, and the spaces after it, off the text.</summary>
    public static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> text)
    {
        int end = 0;
        while (end < text.Length && !IsSpace(text[end]))
            end++;

        var token = text[..end];
        while (end < text.Length && IsSpace(text[end]))
            end++;

        text = text[end..];
        return token;
    }
}
