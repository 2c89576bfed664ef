libinternal_la_SOURCES += %D%/hdf5_driver.c %D%/hdf5_driver.h %D%/hdf5_file.c %D%/hdf5_file.h
libinternal_la_SOURCES += %D%/snapshot.c %D%/snapshot.h %D%/snapshot_file.c %D%/snapshot_file.h
libinternal_la_SOURCES += %D%/block_file.h %D%/block_format.h %D%/block_reader.c %D%/block_writer.c
libinternal_la_SOURCES += %D%/hdf5_checksum.c %D%/hdf5_checksum.h %D%/checkpoint_dir.c %D%/checkpoint_dir.h
