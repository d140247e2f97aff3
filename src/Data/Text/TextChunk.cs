using System.Buffers;

namespace Composable;

/// <summary>Whole lines of a text, in a pooled buffer.</summary>
internal ref struct TextChunk(byte[] buffer, int start, int end, byte lineEnd)
{
    private ReadOnlySpan<byte> _rest = buffer.AsSpan(start..end);

    public readonly ReadOnlySpan<byte> Bytes => buffer.AsSpan(start..end);

    /// <summary>The bytes taken so far.</summary>
    public readonly int Consumed => end - start - _rest.Length;

    /// <summary>The lines taken so far.</summary>
    public int Lines { readonly get; private set; }

    /// <summary>Takes the next line, without its terminator.</summary>
    public bool TryNextLine(out ReadOnlySpan<byte> line)
    {
        line = _rest;
        if (_rest.IsEmpty)
            return false;

        int length = _rest.IndexOf(lineEnd);
        line = length < 0 ? _rest : _rest[..length];
        _rest = length < 0 ? [] : _rest[(length + 1)..];
        Lines++;
        return true;
    }

    public readonly void Dispose() => ArrayPool<byte>.Shared.Return(buffer);
}
