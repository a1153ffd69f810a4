namespace PointMass.Data;

/// <summary>Tells a data file's format from its content, since names such as data.txt say nothing, and reads it.</summary>
internal static class DataReader
{
    /// <param name="bytes">The file's content.</param>
    /// <param name="file">Its path, for messages, and the name of the matrix that it holds, if any.</param>
    /// <param name="catalog">Receives what it holds.</param>
    /// <exception cref="InputException">It cannot be read.</exception>
    public static void Read(byte[] bytes, DataFile file, DataCatalog catalog)
    {
        string path = file.Path;
        if (Workbook.Is(bytes))
        {
            AddSheets(Workbook.Read(bytes, path), file, catalog);
            return;
        }

        if (bytes is [0x1F, 0x8B, ..] or [0xFD, 0x37, 0x7A, ..])
        {
            throw new InputException(
                $"{path}: this file is compressed. Unpack it or, if R saved it, write it with dump() or write.csv().");
        }

        string text = TextFile.Decode(bytes, path);
        string extension = Path.GetExtension(path).ToUpperInvariant();
        bool mustBeTable = file.MatrixName is not null || extension is ".CSV" or ".TSV";
        if (!mustBeTable && (extension == ".JSON" || text.AsSpan().TrimStart() is ['{' or '[', ..]))
        {
            JsonData.Read(text, path, catalog);
        }
        else if (!mustBeTable
            && (extension == ".R" || (RSyntax.Opens(text) && !text.StartsWith("sep=", StringComparison.Ordinal))))
        {
            RData.Read(text, path, catalog);
        }
        else
        {
            AddSheets([DelimitedText.Read(text, path)], file, catalog);
        }
    }

    private static void AddSheets(List<Sheet> sheets, DataFile file, DataCatalog catalog)
    {
        if (file.MatrixName is { } name)
        {
            catalog.Add(sheets is [var only]
                ? MatrixFile.Read(name, only)
                : throw new InputException(
                    $"{file.Path}: several sheets hold numbers. Save the one for '{name}' as a file of its own."));
            return;
        }

        foreach (var sheet in sheets)
        {
            try
            {
                catalog.Add(Table.From(sheet));
            }
            catch (InputException refusal) when (sheets.Count > 1)
            {
                // One sheet of several may be notes or working. It is at fault only if the model wants one of its columns.
                int? header = new TableHeader(sheet).Row;
                for (int column = 0; header is { } row && column < sheet.WidthOf(row); column++)
                {
                    catalog.Add(DataEntry.Unusable(TableHeader.NameOf(sheet[row, column]), sheet.Source, refusal.Message));
                }
            }
        }
    }
}
