using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace PointMass.Data;

/// <summary>Reads the worksheets of an Excel file.</summary>
internal static class Workbook
{
    /// <summary>The delimiter of a sheet whose cells never were lines of text.</summary>
    public const char NoDelimiter = '\0';

    public static bool Is(ReadOnlySpan<byte> bytes) => bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The visible sheets that hold a number.</summary>
    /// <exception cref="InputException">There are none, or the file is damaged or too large.</exception>
    public static List<Sheet> Read(byte[] bytes, string path, TableRules rules)
    {
        List<Sheet> sheets = [];
        try
        {
            RequireUnpackedWithinLimit(bytes, path);

            // The reader asks for Windows-1252 even when it has no use for it.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            bool isXlsx = bytes[0] == 0x50, isStrict = rules != TableRules.Format1;
            using var reader = isXlsx ? OpenXlsx(XlsxFormulas.WithFailuresAsText(bytes, isStrict)) : Open(bytes);
            var errors = !isXlsx && isStrict ? XlsErrors.Find(bytes) : [];
            int number = 0;
            do
            {
                if (reader.VisibleState is null or "visible")
                {
                    string source = reader.ResultsCount > 1 ? $"{path}, sheet {Quotation.Of(reader.Name)}" : path;
                    sheets.Add(ReadSheet(reader, source, (row, column) => errors.GetValueOrDefault((number, row, column))));
                }

                number++;
            }
            while (reader.NextResult());
        }
        catch (Exception cause) when (cause is not (InputException or OutOfMemoryException))
        {
            // A damaged workbook surfaces as nearly any exception of the zip, XML or Excel readers.
            throw new InputException(
                $"{path}: this is not an Excel workbook, or it is damaged or has a password. Save it again as xlsx or CSV.",
                cause);
        }

        sheets.RemoveAll(sheet => !Enumerable.Range(0, sheet.RowCount).Any(sheet.HasValue));
        return sheets.Count > 0 ? sheets : throw new InputException($"{path}: no visible sheet holds any numbers.");
    }

    private static IExcelDataReader Open(byte[] bytes) => ExcelReaderFactory.CreateReader(new MemoryStream(bytes));

    private static IExcelDataReader OpenXlsx(byte[] bytes)
    {
        IExcelDataReader reader = Open(bytes);
        do
        {
            if ((long)reader.RowCount * reader.FieldCount > Sheet.MaxCells)
            {
                reader.Dispose();
                return Open(XlsxSheets.WithoutEmptyCells(bytes));
            }
        }
        while (reader.NextResult());

        reader.Reset();
        return reader;
    }

    private static void RequireUnpackedWithinLimit(byte[] bytes, string path)
    {
        if (bytes[0] != 0x50)
        {
            return;
        }

        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (archive.Entries.Sum(entry => entry.Length) > TextFile.MaxBytes)
        {
            throw new InputException(
                $"{path}: unpacked, it is larger than the limit of {TextFile.MaxBytes >> 20} MB. Save it as CSV.");
        }
    }

    private static Sheet ReadSheet(IExcelDataReader reader, string source, Func<int, int, string?> errorAt)
    {
        Sheet.RequireWithinLimit((long)reader.RowCount * reader.FieldCount, source);
        var sheet = new Sheet(source, NoDelimiter);
        while (reader.Read())
        {
            for (int column = 0; column < reader.FieldCount; column++)
            {
                sheet.AddCell(TextOf(reader.GetValue(column) ?? errorAt(sheet.RowCount, column)));
            }

            sheet.EndRow(sheet.RowCount + 1);
        }

        return sheet;
    }

    private static string TextOf(object? value) => value switch
    {
        double number => CellText.Format(number),
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };
}
