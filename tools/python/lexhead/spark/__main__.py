from lexhead.spark._job import main

if __name__ == "__main__":
    main()
