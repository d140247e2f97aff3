using System.Globalization;

namespace Composable;

/// <summary>Reads and writes matrices in the Matrix Market format.</summary>
public static class MatrixMarket
{
    /// <summary>
    /// Reads a real, integer or pattern matrix, in coordinate or array layout, general, symmetric or skew-symmetric, plain or gzip.
    /// </summary>
    /// <remarks>Entries at the same place are added up.</remarks>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <exception cref="DataFormatException">The file is malformed or complex. The message names the line.</exception>
    /// <exception cref="IOException">The file is missing or cannot be read.</exception>
    public static DataMatrix<T> Load<T>(string path)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var text = TextSource.Open(path);
        return Read<T>(text);
    }

    /// <summary>
    /// Writes a matrix so that it reads back exactly: a sparse one as coordinates, a dense one as an array. An existing file is
    /// replaced atomically.
    /// </summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Save<T>(DataMatrix<T> matrix, string path)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        OutputFile.WriteText(path, writer => Write(matrix, writer));
    }

    internal static DataMatrix<T> Read<T>(TextSource text)
        where T : unmanaged, IFloatingPointIeee754<T> => new MatrixMarketReader(text, NumberText.Largest<T>()).Read().ToMatrix<T>();

    internal static void Write<T>(DataMatrix<T> matrix, TextWriter writer)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        writer.WriteLine($"%%MatrixMarket matrix {(matrix.IsSparse ? "coordinate" : "array")} real general");
        writer.WriteLine(matrix.IsSparse ? $"{matrix.Rows} {matrix.Columns} {matrix.Entries}" : $"{matrix.Rows} {matrix.Columns}");
        for (int row = 0; matrix.IsSparse && row < matrix.Rows; row++)
        {
            for (int k = 0; k < matrix.RowLength(row); k++)
            {
                var stored = matrix.Entry(row, k);
                writer.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{row + 1} {stored.Column + 1} {stored.Value}"));
            }
        }

        for (long entry = 0; !matrix.IsSparse && entry < matrix.Entries; entry++)
        {
            int row = (int)(entry % matrix.Rows);
            int column = (int)(entry / matrix.Rows);
            writer.WriteLine(matrix.Entry(row, column).Value.ToString(null, CultureInfo.InvariantCulture));
        }
    }
}
