/** What Qt's code generators write, and the words that tell them to. */

/** The members that `Q_OBJECT` or `Q_GADGET` declares and moc defines. */
export const MOC_MEMBERS = /^(metaObject|qt_\w+|staticMetaObject|staticQtMetaObject)$/;

/** The names of the files that moc, uic and rcc write or read. */
export const QT_GENERATED_FILES = /^(mocs_compilation|moc_|qrc_|ui_)|\.(moc|ui|qrc)$/;

/** Each of Qt's macros in capitals starts so. */
export const QT_MACRO_PREFIX = "Q_";

/** The labels after which a class's functions are signals, whose bodies moc writes. */
export const SIGNAL_LABELS: ReadonlySet<string> = new Set(["signals", "Q_SIGNALS"]);

/** Makes a signal of the one function that it stands before. */
export const SIGNAL_MARK = "Q_SIGNAL";
